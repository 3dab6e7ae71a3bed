"""Machine code that can be kept on disk and run without PyMC or PyTensor."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import llvmlite.binding as llvm
import numpy as np


@dataclass(frozen=True)
class Routine:
    """An object file and the name of its entry point.

    It is `portable` unless it holds an address that is good only in the process that made it.
    """

    entry: str
    code: bytes
    portable: bool = True


@dataclass(frozen=True)
class Compiled:
    """A model's two routines, and the names of their arguments and outputs, in order."""

    free: Sequence[str]
    data: Sequence[str]
    outputs: Sequence[str]
    density: Routine
    expand: Routine


@dataclass(frozen=True)
class Linked:
    """A routine in memory, which lives as long as its engine."""

    address: int
    engine: Any


def processor() -> str:
    """The kind of processor that the code is made for."""
    return f"{llvm.get_process_triple()} {llvm.get_host_cpu_name()} {_features()}"


def assemble(listing: str, entry: str) -> Routine:
    """The object file of an LLVM listing, with nothing in it that `entry` does not need."""
    module = llvm.parse_assembly(listing)
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and symbol.name != entry and "llvm." not in symbol.name:
            symbol.linkage = "internal"
    machine = _machine()
    passes = llvm.create_new_module_pass_manager()
    passes.add_global_dead_code_eliminate_pass()
    passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
    portable = not any("numba.dynamic.globals" in v.name for v in module.global_variables)
    return Routine(entry, machine.emit_object(module), portable)


@cache
def link(routine: Routine) -> Linked:
    """Load `routine`. Each gets its own engine, since their inner names may clash."""
    _start_runtime()
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
    engine.add_object_file(llvm.ObjectFileRef.from_data(routine.code))
    engine.finalize_object()
    return Linked(engine.get_function_address(routine.entry), engine)


def pack(free_sizes: Sequence[int], data: Sequence[np.ndarray]) -> np.ndarray:
    """The block of 64-bit words from which a routine reads its arguments.

    It holds its own length, the start and end of each free variable in the position vector,
    the start and end of each data array in the block, and then those arrays.
    """
    header = 1 + 2 * (len(free_sizes) + len(data))
    free_edges = np.cumsum([0, *free_sizes])
    data_edges = np.cumsum([header, *(array.size for array in data)])
    spans = [np.column_stack([edges[:-1], edges[1:]]).ravel() for edges in (free_edges, data_edges)]
    words = [np.ascontiguousarray(array).ravel().view(np.int64) for array in data]
    return np.concatenate([data_edges[-1:], *spans, *words], dtype=np.int64)


def _features() -> str:
    try:
        return str(llvm.get_host_cpu_features().flatten())
    except RuntimeError:
        return ""


def _machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(
        cpu=llvm.get_host_cpu_name(), features=_features(), codemodel="jitdefault", jit=True
    )


@cache
def _start_runtime() -> None:
    """Make known the memory and maths functions of numba's that the code calls."""
    from numba.core.registry import cpu_target
    from numba.core.runtime import rtsys

    rtsys.initialize(cpu_target.target_context)

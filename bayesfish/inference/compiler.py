"""A PyMC model turned into machine code, with its data and priors left as arguments."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any

import numba
import numpy as np
import pytensor
from pytensor.graph.replace import graph_replace

from bayesfish.equations.arrays import Array
from bayesfish.inference.inputs import build
from bayesfish.inference.native import Compiled, Routine, assemble
from bayesfish.inference.problem import Problem

_REALS = numba.types.CPointer(numba.float64)
_SIZE, _ANY = numba.uint64, numba.types.voidptr

# numba cannot unpack a number of arguments that only the model knows, so the call is written
# out. It fills `out` with the results in turn; `block` is laid out by `native.pack`.
_CALL = """
def call(x, block, first, out):
    length = carray(block, 1, np.int64)[0]
    whole, real = carray(block, length, np.int64), carray(block, length, np.float64)
    results = function({arguments})
    at = 0
    {copies}
    return at == out.size
"""


def compile_problem(problem: Problem) -> Compiled:
    """The log density with its gradient, and the outputs, of any problem of this structure."""
    # With no C compiler named, folding constants does not build C modules.
    with pytensor.config.change_flags(cxx=""), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        model = build(problem)
        free, data = model.value_vars, model.data_vars
        logp = pytensor.graph.rewrite_graph(
            model.logp(), include=["canonicalize", "stabilize", "local_remove_check_parameter"]
        )
        gradients = pytensor.grad(logp, free)
        outputs = model.replace_rvs_by_values(model.deterministics)
        return Compiled(
            free=[variable.name for variable in free],
            data=[variable.name.removesuffix("_data") for variable in data],
            outputs=[variable.name for variable in model.deterministics],
            density=_density_routine(_call(free, data, gradients, first=logp)),
            expand=_output_routine(_call(free, data, outputs)),
        )


def _density_routine(call: Callable) -> Routine:
    """`call` under the C signature of nutpie's log density. A positive code is a divergence."""

    @numba.cfunc(numba.int64(_SIZE, _REALS, _REALS, _REALS, _ANY))
    def density(size: int, x: Any, gradient_address: Any, logp_address: Any, block: Any) -> int:
        gradient, logp = numba.carray(gradient_address, size), numba.carray(logp_address, 1)
        try:
            complete = call(numba.carray(x, size), block, logp, gradient)
        except Exception:
            return 1
        total = logp[0]
        for slope in gradient:
            total += slope
        return 0 if complete and np.isfinite(total) else 3

    return assemble(density.inspect_llvm(), density.native_name)


def _output_routine(call: Callable) -> Routine:
    """`call` under the C signature with which nutpie expands a draw."""

    @numba.cfunc(numba.int64(_SIZE, _SIZE, _REALS, _REALS, _ANY))
    def expand(size: int, out_size: int, x: Any, out_address: Any, block: Any) -> int:
        out = numba.carray(out_address, out_size)
        try:
            return 0 if call(numba.carray(x, size), block, out, out) else -1
        except Exception:
            return -2

    return assemble(expand.inspect_llvm(), expand.native_name)


def _call(
    free: Sequence[Array], data: Sequence[Array], results: Sequence[Array], first: Array = None
) -> Callable:
    arguments = [_argument("x", i, variable) for i, variable in enumerate(free)]
    for i, variable in enumerate(data, len(free)):
        arguments.append(_argument("whole" if variable.dtype == "int64" else "real", i, variable))
    copies = [f"at = put(out, at, results[{i}])" for i in range(len(results))]
    if first is not None:
        results = [*results, first]
        copies.append("put(first, 0, results[-1])")
    scope: dict[str, Any] = {"function": _jit(free, data, results), "put": _put, "np": np}
    scope |= {"__name__": __name__, "carray": numba.carray}
    exec(_CALL.format(arguments=", ".join(arguments), copies="; ".join(copies)), scope)
    return numba.njit(scope["call"], no_cpython_wrapper=True, no_cfunc_wrapper=True)


def _argument(array: str, position: int, variable: Array) -> str:
    piece = f"{array}[whole[{2 * position + 1}]:whole[{2 * position + 2}]]"
    return piece if variable.ndim else f"{piece}.reshape(())"


def _jit(free: Sequence[Array], data: Sequence[Array], results: Sequence[Array]) -> Callable:
    arguments = [variable.type(variable.name) for variable in data]
    results = graph_replace(list(results), dict(zip(data, arguments, strict=True)), strict=False)
    results = [pytensor.Out(result.astype("float64"), borrow=True) for result in results]
    inputs = [pytensor.In(variable, borrow=True, mutable=False) for variable in (*free, *arguments)]
    return pytensor.function(inputs, results, mode="NUMBA", on_unused_input="ignore").vm.jit_fn


@numba.njit
def _put(out: np.ndarray, at: int, values: np.ndarray) -> int:
    if at + values.size <= out.size:
        # Not `values.flat`, which numba gets wrong for some arrays of no dimensions.
        if values.ndim == 0:
            out[at] = values.item()
        else:
            for i in range(values.size):
                out[at + i] = values[i]
    return at + values.size

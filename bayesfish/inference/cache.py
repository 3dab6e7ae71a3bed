"""Compiled models, kept in the user's cache folder between runs."""

import ast
import hashlib
import json
import os
import sys
import threading
import zipfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

from platformdirs import user_cache_path

from bayesfish.files import replacing
from bayesfish.inference.native import Compiled, Routine, processor
from bayesfish.inference.problem import Problem
from bayesfish.progress import say, working

_LIBRARIES = ("pymc", "pytensor", "numba", "llvmlite", "numpy")
_ROOT = Path(__file__).parents[2]
# These shape the code of every model, whatever its density imports.
_MACHINERY = ("compiler", "inputs", "native", "priors", "problem")
_in_memory: dict[str, Compiled] = {}
_lock = threading.Lock()


def cache_folder() -> Path:
    """The folder named by `BAYESFISH_CACHE`, or else the system's place for a user's caches."""
    return Path(os.environ.get("BAYESFISH_CACHE") or user_cache_path("bayesfish", appauthor=False))


def compiled(problem: Problem) -> Compiled:
    """The machine code for the structure of `problem`, compiled only if no run has done so."""
    key = hashlib.sha256((problem.signature() + _surroundings(problem.density)).encode())
    path = cache_folder() / f"{key.hexdigest()[:32]}.zip"
    with _lock:
        if path.name not in _in_memory:
            _in_memory[path.name] = _read(path) or _compile(problem, path)
        return _in_memory[path.name]


def _compile(problem: Problem, path: Path) -> Compiled:
    name = problem.density.split(".")[-2]
    say(f"Compiling the {name} model. This takes up to a minute, and is done only once.")
    with working("Compiling"):
        from bayesfish.inference.compiler import compile_problem

        code = compile_problem(problem)
    if code.density.portable and code.expand.portable:
        try:
            _write(code, path)
        except OSError as error:
            say(f"The compiled model was not kept ({error}). Set BAYESFISH_CACHE to a folder.")
    return code


def _write(code: Compiled, path: Path) -> None:
    path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    routines = {"density": code.density, "expand": code.expand}
    names = {"free": code.free, "data": code.data, "outputs": code.outputs}
    entries = {key: routine.entry for key, routine in routines.items()}
    with replacing(path) as scratch:
        scratch.touch(mode=0o600)
        with zipfile.ZipFile(scratch, "w") as archive:
            archive.writestr("index", json.dumps({"names": names, "entries": entries}))
            for key, routine in routines.items():
                archive.writestr(key, routine.code)


def _read(path: Path) -> Compiled | None:
    """The entry, or None if it is absent, damaged (zip checks its sums) or another user's."""
    try:
        status = path.stat()
        if hasattr(os, "getuid") and (status.st_uid != os.getuid() or status.st_mode & 0o022):
            return None
        with zipfile.ZipFile(path) as archive:
            index = json.loads(archive.read("index"))
            routines = {k: Routine(entry, archive.read(k)) for k, entry in index["entries"].items()}
            return Compiled(**index["names"], **routines)
    except Exception:  # Damage takes many forms, and compiling again cures them all.
        return None


@cache
def _surroundings(density: str) -> str:
    modules = _science(density) | {f"bayesfish.inference.{name}" for name in _MACHINERY}
    sources = [_source(module) for module in sorted(modules)]
    return repr((sources, [version(name) for name in _LIBRARIES], sys.version, processor()))


def _science(module: str) -> set[str]:
    """`module`, and the equations and models that it imports, directly or not."""
    found = {module}
    for node in ast.parse(_source(module)).body:
        if isinstance(node, ast.ImportFrom) and node.module:
            names = [node.module, *(f"{node.module}.{alias.name}" for alias in node.names)]
            for name in names:
                if name.startswith(("bayesfish.equations", "bayesfish.fits")) and _source(name):
                    found |= _science(name)
    return found


@cache
def _source(module: str) -> str:
    path = _ROOT.joinpath(*module.split(".")).with_suffix(".py")
    return path.read_text(encoding="utf-8") if path.is_file() else ""

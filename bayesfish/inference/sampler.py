"""One run of nutpie on a compiled problem."""

import os
from typing import Any

import numpy as np

from bayesfish.errors import InputError
from bayesfish.inference.cache import compiled
from bayesfish.inference.effort import CHAINS, Effort, Run
from bayesfish.inference.libraries import start_nutpie
from bayesfish.inference.native import Compiled, link, pack
from bayesfish.inference.problem import Problem

_JITTER = 0.2


def sample(problem: Problem, effort: Effort, seed: int) -> Run:
    """Draw from the posterior. The result does not depend on the number of cores."""
    code = compiled(problem)
    inputs = problem.inputs()
    starts = [problem.starting_point(name).ravel() for name in code.free]
    centre = np.concatenate(starts)
    sizes = [int(np.prod(problem.shape(name))) for name in code.outputs]

    def start(chain_seed: int) -> np.ndarray:
        return centre + np.random.default_rng(chain_seed).uniform(-_JITTER, _JITTER, centre.size)

    sampler = start_nutpie(
        (link(code.density), link(code.expand)),
        pack([values.size for values in starts], [inputs[name] for name in code.data]),
        (centre.size, sum(sizes)),
        start,
        chains=CHAINS,
        cores=min(CHAINS, available_cores()),
        tune=effort.tune,
        draws=effort.draws * effort.thin,
        target_accept=effort.target_accept,
        seed=seed,
    )
    return _collect(_finish(sampler), problem, code, effort)


def available_cores() -> int:
    """The cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _finish(sampler: Any) -> tuple[list[Any], list[Any]]:
    try:
        return sampler.wait().get_arrow_trace()
    except KeyboardInterrupt:
        sampler.cancel()
        raise
    except RuntimeError as error:
        if "initialization points" not in str(error):
            raise
        raise InputError(
            "The fit could not start: the priors and fixed values rule out these data. "
            "Check their units, and widen them."
        ) from error


def _collect(
    trace: tuple[list[Any], list[Any]], problem: Problem, code: Compiled, effort: Effort
) -> Run:
    kept = slice(effort.tune + effort.thin - 1, None, effort.thin)
    values = np.stack([_column(batch, "outputs")[kept] for batch in trace[0]])
    diverging = np.stack([_column(batch, "diverging") for batch in trace[1]])
    draws, at = {}, 0
    for name in code.outputs:
        shape = problem.shape(name)
        size = int(np.prod(shape))
        scaled = values[:, :, at : at + size].reshape(CHAINS, effort.draws, *shape)
        draws[name] = scaled * problem.scales.get(name, 1.0)
        at += size
    divergences = diverging[:, effort.tune :].reshape(CHAINS, effort.draws, -1).sum(axis=-1)
    return Run(draws, divergences, effort)


def _column(batch: Any, name: str) -> np.ndarray:
    """A column of nutpie's trace, shaped (step, value)."""
    import pyarrow

    column = pyarrow.array(batch.column(name))
    flat = column.flatten() if hasattr(column, "flatten") else column
    return flat.to_numpy(zero_copy_only=False).reshape(len(column), -1)

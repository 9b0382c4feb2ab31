"""A plan for one failure mode, tried with the others taking units off the test."""

from typing import NamedTuple

import numpy as np

from altcore.formatting import chance, factor_text, number
from altcore.inference import quantities
from altcore.inference.modes.split import kept_modes
from altcore.planning.results import Trial
from altcore.simulation.cost import plain_seconds
from altcore.simulation.modes import ModesTest
from altcore.study import Study

_RUNS, _FEWEST_RUNS, _SECONDS = 400, 40, 1.0
_OFTEN = 0.05  # the share of runs with no estimate that a recommendation may have


class Check(NamedTuple):
    """How a plan for one mode fares when every mode acts."""

    text: str = ""
    sound: bool = True


def caveat(mode: str) -> str:
    return f"This plan is for failure mode {mode!r}. Its figures are as if no other took units off the test."


def checked(study: Study, mode: str, alone: float) -> Check:
    """`study` has the planned test and every mode's values. `alone` is the failures that the plan expects."""
    test = ModesTest(study)
    runs = min(int(_SECONDS / sum(map(plain_seconds, test.lives.values()))), _RUNS)
    if runs < _FEWEST_RUNS:
        return Check("It is too large to try quickly with every mode acting: simulate it with all the modes.")
    fits = test.fits(*test.draw(runs, np.random.default_rng(study.simulate.seed)))
    logs = {
        name: fits[name].estimate(quantities.log_life(fits[name].likelihood.working, study.probability))[0]
        for name in kept_modes(study)
    }
    failures = float(fits[mode].likelihood.failures.mean())
    text = f"With every mode acting, in {runs} simulated runs, {mode!r} caused {number(failures, 2)} failures on "
    text += f"average, against {number(alone, 2)} alone."
    misses = np.abs(logs[mode] - np.log(test.lives[mode].life(study.probability)))
    if (factor := Trial(runs, np.sort(misses[np.isfinite(misses)])).precision()) is not None:
        text += f" Of its estimates, 95% came within a factor of {factor_text(factor)}."
    missing = {name: ~np.isfinite(log) for name, log in logs.items()}
    if share := float(np.any(list(missing.values()), axis=0).mean()):
        worst = max(missing, key=lambda name: missing[name].sum())
        text += f" In {chance(share)} of the runs the product's life had no estimate, mostly as {worst!r} had none."
        text += " Plan for that mode too, or give it known values." * (share > _OFTEN)
    return Check(text, share <= _OFTEN)

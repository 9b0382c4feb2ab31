"""The short cuts for one power-law stress on a ramp, against the definition and finite differences."""

import numpy as np
import pytest

from altcore import Model, Profile, Stress, Study
from tests.model import reference

LAYOUTS = {
    "from zero": ((0,), (0,), (0.8,)),
    "from zero, in two segments": ((0, 20), (0, 16), (0.8, 0.8)),
    "from zero, with two jumps to other ramps from zero": ((0, 20, 30), (0, 24, 30), (0.8, 1.2, 1)),
    "from a level": ((0,), (30,), (0.5,)),
    "level, rising, then falling": ((0, 15, 30), (30, 30, 70), (0, 1.5, -0.1)),
}
TIMES = np.array([2.0, 19, 22, 34.9, 35 + 1e-7, 38, 60])


def ramp_study(layout, damage, distribution, slope, tampered_at=None):
    starts, levels, slopes = LAYOUTS[layout]
    values = {"intercept": np.log(60) - slope * np.log(40), "slope_x": slope, "shape": 1.7}
    profiles = [
        Profile(f"{gain}", starts, {"x": np.multiply(levels, gain)}, {"x": np.multiply(slopes, gain)}, 10)
        for gain in (1, 1.5)
    ]
    model = Model(distribution, damage, tampered_at=tampered_at)
    values |= {"factor": 2.0} if tampered_at else {}
    return Study(model, [Stress("x", "power", 10)], profiles, values=values)


@pytest.mark.parametrize("tampered_at", [None, 35])
@pytest.mark.parametrize("distribution", ["weibull", "lognormal", "lomax"])
@pytest.mark.parametrize("damage", ["cumulative-exposure", "khamis-higgins"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_values_and_derivatives(layout, damage, distribution, tampered_at):
    check(ramp_study(layout, damage, distribution, -1.6, tampered_at))


@pytest.mark.parametrize("slope", [0, 0.98, 0.995, 1, 1.02, 3])
def test_where_exposure_grows_as_the_log_of_the_stress(slope):
    check(ramp_study("from a level", "cumulative-exposure", "weibull", slope))


@pytest.mark.parametrize("tampered_at", [None, 35])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_quantiles_invert_the_distribution(layout, tampered_at):
    model = ramp_study(layout, "cumulative-exposure", "weibull", -1.6, tampered_at).life_model()
    assert model.quantile(model.cdf(TIMES, 0), 0) == pytest.approx(TIMES, rel=1e-9)


@pytest.mark.parametrize("damage", ["cumulative-exposure", "khamis-higgins"])
def test_no_digits_are_lost_just_after_a_great_jump(damage):
    # Exposure is the integral of S¹², and S jumps from 1 to 10 at time 1.
    profile, values = Profile("all", (0, 1), {"x": (0, 10)}, {"x": (1, 10)}), {"intercept": 0, "slope_x": -12}
    model = Study(Model("exponential", damage), [Stress("x", "power", 1)], [profile], values=values).life_model()
    exposure = (1 + 1e12 * np.expm1(13 * np.log1p(2.0**-44))) / 13
    assert model.cumulative_hazard(1 + 2.0**-44) == pytest.approx(exposure, rel=1e-10)


def check(study):
    model, step = study.life_model(), 1e-6
    for time in TIMES[[0, 2, 4, 6]]:
        survival, density = reference.survival_and_density(study, study.values, study.profiles[0], time)
        assert (model.reliability(time, 0), model.density(time, 0)) == pytest.approx((survival, density), rel=1e-8)
    working = model.working
    times = TIMES[TIMES[4] != TIMES]
    at, shifts = working.schedule.locate(times[None], np.arange(len(times)) % 2), step * np.eye(working.size)
    for failed in (0.0, 1.0):
        with np.errstate(all="ignore"):
            jet, up, down = (working.rule.terms(model.coords + move, at, 1.0, failed) for move in (0, shifts, -shifts))
        assert jet.grad[:, 0] == pytest.approx((up.value - down.value) / (2 * step), rel=1e-6, abs=1e-7)
        assert jet.hess[:, :, 0] == pytest.approx((up.grad - down.grad) / (2 * step), rel=1e-5, abs=1e-5)

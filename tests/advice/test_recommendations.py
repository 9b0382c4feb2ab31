"""A recommendation can be run, can be fitted, and keeps its promises in simulations that it has not seen."""

import json
import math
import pickle
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import altcore
from altcore import Model, Profile, StopRule, Stress, Study, load_example
from altcore.advice import planner
from altcore.cli import main
from altcore.editing.workspace import Workspace
from altcore.planning import variants
from altcore.planning.implied_stop import with_implied_stop
from altcore.planning.information import asymptotic
from altcore.report import plan_advice
from altcore.ui.plan.work import with_usual_vary
from tests.planning.studies import adhesive, steps

SCHEMES = ("motorettes", "light_bulbs", "rayleigh_three_step", "voltage_ramps", "solar_lighting", "inspections")


def imported(example, units=None):
    """A fresh table of the example's scheme, read and fitted with no [test], as an upload is."""
    truth = load_example(example)
    truth = variants.resized(truth, units) if units else truth
    profiles = [replace(run, units=None) for run in truth.profiles]
    table = altcore.draw_data(truth, seed=5).to_frame()
    study = Study(truth.model, truth.stresses, profiles, data=table, time_unit=truth.time_unit)
    fit = altcore.fit(study)
    return with_usual_vary(fit.fitted_study() or study.replace(values=truth.values))


@pytest.mark.parametrize(
    ("example", "units"),
    [*product((*SCHEMES, "glass_capacitors"), [None]), ("motorettes", 16), ("light_bulbs", 10), ("few_failures", 3)],
)
def test_an_adopted_plan_ends_in_time_and_has_an_estimate_or_there_is_none(example, units):
    study = imported(example, units)
    plan = altcore.plan(study)
    assert plan.advice.time_limit <= study.data.time.max()
    assert (plan.recommended is None) == (example == "few_failures")
    if plan.recommended is None:
        assert plan_advice.headline(plan) == plan_advice.NO_USEFUL_TEST
        assert "demonstration test" in repr(plan).replace("\n  ", " ")
        return
    space = Workspace(study).revised(plan.recommended.study)
    assert space.with_data.data == study.data
    sample = altcore.draw_data(space.study, seed=2)
    assert (sample.units, sample.time.max() <= plan.advice.time_limit) == (study.data.units, True)
    result = altcore.simulate(space.study, replications=300, seed=77)
    assert result.no_estimate <= 0.05
    errors = np.abs(result.log_life.estimates - result.log_life.true)
    assert np.mean(errors[np.isfinite(errors)] <= math.log(plan.recommended.precision)) > 0.9


def test_the_recommended_levels_are_the_best_round_ones():
    study = adhesive().replace_in("plan", check_relation=False)
    best = altcore.plan(study).recommended

    def n_avar(level, units):
        low, high = study.profiles
        return asymptotic(
            study.replace(
                profiles=[replace(low, levels={"t": (level,)}, units=units), replace(high, units=300 - units)]
            )
        ).n_avar

    least = min(product(range(85, 115, 5), range(150, 280, 10)), key=lambda pair: n_avar(*pair))
    assert [(run.levels["t"][0], run.units) for run in best.profiles] == [least, (120, 300 - least[1])]
    assert least == (95, 210)  # Meeker and Escobar's optimum has 212 units at 95 °C


def test_by_default_a_middle_level_checks_the_relation_unless_the_slope_is_known():
    plan = altcore.plan(adhesive())
    assert plan.advice.checks_relation
    assert [run.levels["t"][0] % 5 for run in plan.recommended.profiles] == [0, 0, 0]
    assert min(step.failures for step in plan.recommended.outlook.steps) >= 5
    assert plan.recommended.efficiency == pytest.approx(plan.optimum.n_avar / plan.recommended.n_avar)
    known = altcore.plan(adhesive().knowing("slope_t", 0.726))
    assert len(known.recommended.profiles) == 1
    assert "the activation energy (0.726 eV) as known" in repr(known).replace("\n  ", " ")


def two_stresses(**model):
    stresses = [Stress("a", "log-linear", 0, limit=1), Stress("b", "log-linear", 0, limit=1)]
    cells = [Profile(f"{a}{b}", levels={"a": (a,), "b": (b,)}, units=30) for a, b in product((0.5, 1), repeat=2)]
    values = {"intercept": 5, "slope_a": -4, "slope_b": -2, "shape": 1.5} | ({"a_by_b": 0.3} if model else {})
    return Study(Model("weibull", **model), stresses, cells, stop=StopRule(2), values=values)


def test_the_two_stress_optimum_is_that_of_one_stress_along_the_diagonal():
    plan = altcore.plan(two_stresses(), vary="two-stress")
    line = steps("weibull", (0.5, 1), stop=StopRule(2), intercept=5, slope_x=-6, shape=1.5)
    assert plan.optimum.n_avar == pytest.approx(altcore.plan(line, vary="two-level").optimum.n_avar, rel=1e-4)
    assert len(plan.recommended.profiles) == 4
    assert "The cells" in plan.figures()


def test_an_interaction_gets_a_fourth_cell_that_checks_nothing():
    plan = altcore.plan(two_stresses(interactions=[("a", "b")]), vary="two-stress")
    assert (len(plan.recommended.profiles), plan.advice.checks_relation) == (4, False)
    assert plan.optimum.n_avar < plan.recommended.n_avar < plan.given.n_avar


def test_units_needed_are_raised_until_simulation_agrees():
    best = altcore.plan(load_example("motorettes"), precision=3).recommended
    assert best.units_needed == best.needed.large_sample < best.needed.units

    def share_within(units):
        life = altcore.simulate(variants.resized(best.study, units), seed=9).log_life
        return np.mean(np.abs(life.estimates - life.true) <= math.log(3))

    assert share_within(best.units_needed) < 0.92 < share_within(best.needed.units)


def test_under_type_two_the_command_gives_failures_and_durations(tmp_path, capsys):
    altcore.save_study(steps(stop=StopRule(failures=40)), path := tmp_path / "study.toml")
    assert main(["plan", str(path), "--precision", "1.5", "--json"]) == 0
    told = json.loads(capsys.readouterr().out)
    needed = told["given"]["needed"]
    assert needed["failures"] == math.ceil(0.8 * needed["units"])
    assert (told["recommended"], told["advice"]["obstacle"]) == (None, "no-time-limit")
    assert main(["plan", str(path), "--precision", "1.5"]) == 0
    text = capsys.readouterr().out.replace("\n  ", " ")
    assert f"stopping at failure {needed['failures']}" in text
    assert "It lasts about" in text


def test_the_report_has_the_schedule_and_keeps_text_as_text(tmp_path):
    altcore.save_study(load_example("inspections").replace(title="<b>Seals</b>"), path := tmp_path / "study.toml")
    assert main(["plan", str(path), "--report", str(path)]) == 2
    page = tmp_path / "plan.html"
    assert main(["plan", str(path), "--report", str(page)]) == 0
    text = page.read_text(encoding="utf-8")
    for words in ("Inspect every unit at 100, 250, 500", "Assumptions", "than with exact times", "&lt;b&gt;Seals"):
        assert words in text


def test_a_plan_pickles():
    plan = altcore.plan(load_example("motorettes"), precision=2)
    assert pickle.loads(pickle.dumps(plan)).to_dict() == plan.to_dict()


def test_the_trade_off_is_the_precision_of_the_shorter_and_larger_tests():
    study = load_example("motorettes")
    found = variants.trade_off(study)
    shorter = variants.resized(study, 80).replace(stop=StopRule(4032))
    factor = found.factors[found.units.index(80), list(found.durations).index(4032)]
    assert factor == pytest.approx(asymptotic(shorter).precision())


def with_times_multiplied(study, multiple):
    stop, tampered_at = study.stop, study.model.tampered_at
    profiles = [
        replace(
            profile,
            starts=[multiple * start for start in profile.starts],
            slopes={name: [rate / multiple for rate in rates] for name, rates in profile.slopes.items()},
        )
        for profile in study.planned_profiles()
    ]
    times = stop.inspections and [multiple * time for time in stop.inspections]
    model = replace(study.model, tampered_at=tampered_at and multiple * tampered_at)
    return study.replace(profiles=profiles, stop=StopRule(multiple * stop.end, stop.failures, times), model=model)


@pytest.mark.parametrize("failures", [None, 8])
@pytest.mark.parametrize("name", ["light_bulbs", "voltage_ramps", "partial_ramp", "inspections", "motorettes"])
def test_the_trade_off_is_the_best_of_the_tests_that_fit_each_limit(name, failures):
    study = with_implied_stop(load_example(name))
    end = study.stop.end or float(study.planned_model().quantile(0.7, 0))
    stop = replace(study.stop, end=end, failures=failures)
    study = study.replace(profiles=study.planned_profiles(), data=None, stop=stop)
    found, best = variants.trade_off(study), []
    for limit in found.durations:
        tests = [with_times_multiplied(study, limit / end), study.replace(stop=stop.ending(min(limit, end)))]
        best.append([asymptotic(test).precision() or np.nan for test in tests])
    assert found.factors[1] == pytest.approx(np.fmin.accumulate(np.fmin(*np.transpose(best))), rel=1e-6, nan_ok=True)


def test_suggested_inspections_lie_between_exact_times_and_the_present_ones():
    study = load_example("motorettes").replace(stop=StopRule(inspections=(100, 200, 8064)))
    found = variants.readouts(study)
    assert found.exact < found.suggested < found.present
    assert found.suggested == pytest.approx(asymptotic(study.replace(stop=StopRule(inspections=found.times))).n_avar)


def test_a_repeating_profile_is_simulated_and_its_plan_is_refused_by_name():
    study = steps(stop=StopRule(3))
    cycles = [replace(study.profiles[0], period=1.2), Profile("low", levels={"x": (1,)}, units=50)]
    study = study.replace(profiles=cycles)
    result = altcore.simulate(study, replications=200)
    assert result.parameters["slope_x"].median == pytest.approx(-1, abs=0.05)
    with pytest.raises(altcore.StudyError, match="period"):
        altcore.plan(study)


def test_the_check_on_the_relation_is_given_up_if_only_that_makes_the_test_useful():
    plan = altcore.plan(steps(levels=(1, 2, 3), stop=StopRule(4), curve_x=0.05))
    assert (plan.recommended.useful, plan.advice.checks_relation) == (True, False)
    assert "cannot show whether the relation is right" in plan_advice.unchecked(plan)


def test_more_time_never_looks_worse():
    assert (np.diff(variants.trade_off(steps(starts=(0, 3.8), stop=StopRule(20))).factors) <= 0).all()


@pytest.mark.parametrize("example", ["light_bulbs", "motorettes", "voltage_ramps"])
def test_the_comparisons_leave_the_first_answer_as_it_was(example):
    first = planner.through(planner.started(with_usual_vary(load_example(example))), planner.advising())
    early, whole = first.plan, planner.through(first, planner.comparing()).plan
    assert (early.optimum, early.given.trial) == (None, None)
    assert plan_advice.headline(early) == plan_advice.headline(whole)
    assert whole.for_lab.efficiency == pytest.approx(whole.optimum.n_avar / early.for_lab.n_avar)


def test_a_family_that_cannot_estimate_the_model_gets_no_first_answer():
    study = steps(levels=(1, 3), stop=StopRule(5), curve_x=0.05).replace_in("plan", vary="changes")
    early = planner.through(planner.started(study), planner.advising()).plan
    assert (early.hopeless, early.for_lab, early.advice.obstacle) == (True, None, "not-estimable")

"""The Plan page, as a user meets it."""

from dataclasses import replace

import pytest

from altcore import StopRule, load_example
from altcore.advice import planner
from altcore.files.examples import EXAMPLES
from altcore.papers.catalogue import PAPERS
from altcore.ui import state, widgets
from tests.planning.studies import partial, ramp, rayleigh, steps
from tests.ui.harness import charts_of, checked, control, finish, open_page, study_of, tables_of, text_of


def click(app, label):
    return checked(control(app, "button", label).click().run())


def enter(app, kind, start, value):
    box = next(widget for widget in getattr(app.main, kind) if widget.label.startswith(start))
    return checked(box.set_value(value).run())


def open_tab(app, label):
    app.session_state["plan-view"] = label
    return checked(app.run())


def every_tab(app, skip=()):
    for label in [tab.label for tab in app.main.tabs if tab.label not in skip]:
        open_tab(app, label)
        for name in list(app.session_state["jobs"]):
            finish(app, name)
        assert not app.error, (label, app.error[0].value)
        assert charts_of(app) or tables_of(app) or app.info or label == "Inspections", label
        assert not {"nan", "inf", "None"} & set(text_of(app.main).replace(".", " ").split()), label


@pytest.mark.parametrize("example", [name for name in EXAMPLES if name != "two_suppliers"])
def test_every_example_gets_a_plan_that_can_be_adopted(example):
    app = open_page("plan", example)
    app = finish(app, "plan") if "plan" in app.session_state["jobs"] else app
    assert ("within a factor of" in app.main.subheader[0].value) == (example != "qualification")
    assert charts_of(app)[0]["layout"]["xaxis"]["title"]["text"].startswith("Time limit")
    slow = ["Sensitivity", "Units needed"]
    every_tab(app, skip=slow * (example not in ("light_bulbs", "solar_lighting", "motorettes")))
    if example != "qualification" and not control(app, "button", "Adopt this plan").disabled:
        click(app, "Adopt this plan")
        assert not app.error
        assert study_of(app) != load_example(example)
        assert app.session_state[state.KEY].with_data.data == load_example(example).data


def test_the_chart_comes_before_the_comparisons_and_the_page_ends_with_both(monkeypatch):
    done, chart, comparing = [], widgets.chart, planner.comparing
    monkeypatch.setattr(widgets, "chart", lambda *given, **named: (done.append("chart"), chart(*given, **named)))
    monkeypatch.setattr(planner, "comparing", lambda: (done.append("comparisons"), comparing())[1])
    text = text_of(open_page("plan", "motorettes").main)
    assert done[:2] == ["chart", "comparisons"]
    assert text.index("Your present plan needs") < text.index("The mathematical optimum") < text.index("be shorter?")


def test_with_no_time_limit_the_page_asks_for_one_and_labels_the_optimum():
    app = open_page("plan", steps().replace(time_unit="h"))
    assert "How long may the test run?" in text_of(app.main)
    assert "with no time limit: raise the stress at 3.77 h" in text_of(app.main)
    enter(app, "number_input", "Time limit", 5)
    click(app, "Adopt this plan")
    assert (study_of(app).profiles[0].levels["x"], study_of(app).stop.end) == ((1, 2, 3), 5)
    assert "Your present plan is as good." in text_of(app.main)
    assert control(app, "button", "Adopt this plan").disabled


def test_the_limits_change_the_recommendation():
    app = open_page("plan", "motorettes")
    checked(control(app, "number_input", "Units").set_value(100).run())
    enter(app, "number_input", "Highest safe stress", 200)
    enter(app, "text_input", "Inspect at", "2000 4000")
    assert "than with exact times" in text_of(open_tab(app, "Inspections").main)
    click(app, "Use the suggested inspections")
    click(app, "Adopt this plan")
    test = study_of(app)
    assert sum(run.units for run in test.profiles) == 100
    assert max(run.levels["temperature"][0] for run in test.profiles) == 200
    assert len(test.stop.inspections) == 3
    assert test.stop.inspections != (2000, 4000, 8064)
    assert test.data == load_example("motorettes").data


def test_a_papers_study_opens_on_its_curve():
    app = open_page("plan", load_example("lomax_step").replace(title=PAPERS[2].authors))
    assert app.main.tabs[0].label == "Curve"


def test_heavy_work_is_a_task():
    study = steps(levels=(1, 1.5, 2, 2.5, 3), stop=StopRule(6))
    app = open_page("plan", study, session={"plan-view": "Sensitivity"})
    assert "keeps at worst" in text_of(finish(app, "sensitivity").main)


def test_three_steps_get_a_map_and_a_least_share_keeps_them():
    app = open_page("plan", rayleigh((0.7, 0.8, 1), (0, 4, 6)))
    assert {"Optimum", "Present plan", "Compound linear"} <= {trace.get("name") for trace in charts_of(app)[0]["data"]}
    assert "has no length" in text_of(app.main)
    checked(control(app, "number_input", "Least share of the failures in each step, %").set_value(20).run())
    click(app, "Adopt the optimum")
    assert len(study_of(app).profiles[0].starts) == 3


def test_a_pinned_step_plan_is_set_against_a_constant_one():
    app = click(open_page("plan", "light_bulbs"), "Pin to compare")
    checked(control(app, "selectbox", "What to optimise").set_value("two-level").run())
    table = tables_of(open_tab(app, "Compare"))[0].set_index("Plan")
    assert "3 steps" in table.loc["Pin 1", "Test"]
    assert table.loc["Pin 1", "Efficiency"] == pytest.approx(
        table.loc["Optimum", "n·AVar"] / table.loc["Pin 1", "n·AVar"]
    )
    assert study_of(app).data is not None


def test_a_wanted_precision_gives_the_units_and_a_bad_one_is_refused():
    app = open_page("plan", steps(), session={"plan-view": "Units needed"})
    checked(control(app, "number_input", "Within a factor of").set_value(2).run())
    assert "**32 units** with the optimum" in text_of(app.main)
    checked(control(app, "number_input", "Within a factor of").set_value(0.5).run())
    assert "must be above 1" in text_of(app.main)
    assert study_of(app).plan.precision == 2


@pytest.mark.parametrize(
    ("study", "told"),
    [
        (steps(stop=StopRule(0.5)), "stops before the change"),
        (steps(levels=(2, 2)), "No plan of this kind"),
        (steps(levels=(2,)), "no change time"),
        (ramp(None), "needs a limit"),
        (partial(), "never reached"),
    ],
)
def test_what_does_not_apply_is_explained_on_every_tab(study, told):
    app = open_page("plan", study)
    assert told in text_of(app.main)
    every_tab(app)


def test_a_users_words_stay_words():
    study = steps().replace(time_unit="<b>*h*</b>")
    app = open_page("plan", study.replace(profiles=[replace(study.profiles[0], name="![x](y)")]))
    assert "*h*" not in app.main.subheader[0].value
    assert "<b>" not in charts_of(app)[0]["layout"]["xaxis"]["title"]["text"]

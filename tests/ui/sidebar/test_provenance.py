"""The sidebar says where its values came from, and placeholders never pass for findings."""

from dataclasses import replace

import pytest

from altcore.editing.provenance import without_placeholders
from altcore.files.examples import load_example
from altcore.files.share_link import link_token
from altcore.files.study_file import study_from_toml, study_to_toml
from altcore.inference.fitting import fit
from altcore.lifedata import LifeData
from altcore.model.spec import Model
from altcore.model.stresses import Stress
from altcore.study import Study
from altcore.ui import state
from tests.ui.harness import checked, click, control, enter, field, go_to, open_page, study_of, text_of

MOTORS = load_example("motorettes")
SURVIVORS = Study(
    Model("weibull"),
    [Stress("temperature", "arrhenius", 55, "C")],
    data=LifeData.of([1000], [False], count=[231], stresses={"temperature": [125]}),
    time_unit="h",
)
LIFE = "B10 in use, h"
TYPED = MOTORS.replace(data=None, profiles=MOTORS.test_profiles, probability=0.1)


def estimate(distribution):
    return fit(MOTORS.replace(model=Model(distribution), values={})).life.estimate


def saved(app):
    space = app.session_state[state.KEY]
    return study_from_toml(study_to_toml(without_placeholders(space.study, space.provenance)))


def test_fitted_values_follow_the_fit_even_while_the_data_are_set_aside():
    app = enter(open_page("model", MOTORS), "Distribution", "loglogistic")
    assert field(app, LIFE).value == pytest.approx(estimate("loglogistic"))
    enter(enter(app, "Stress scheme", "step"), "Distribution", "gamma")
    assert study_of(app).data is None
    assert field(app, LIFE).value == pytest.approx(estimate("gamma"))
    assert "[Fitted]" in text_of(app.sidebar)
    assert "[Converted from the fit]" in text_of(enter(app, "Stress scheme", "partial").sidebar)


def test_typed_values_stay_until_the_fit_is_asked_for():
    app = enter(open_page("model", MOTORS), LIFE, 5000.0)
    typed, family = study_of(app), MOTORS.model.distribution
    assert "[Typed]" in text_of(app.sidebar)
    assert study_of(enter(enter(app, "Distribution", "exponential"), "Distribution", family)) == typed
    assert field(click(app, "values.follow"), LIFE).value == pytest.approx(estimate(family))


def test_the_fit_page_s_estimates_are_known_as_fitted():
    app = enter(open_page("fit", MOTORS), LIFE, 5000.0)
    checked(control(app, "button", "Use these estimates").click().run())
    assert "[Fitted]" in text_of(app.sidebar)


def test_the_other_values_follow_the_fit_when_a_known_one_is_typed():
    held = MOTORS.replace(known={"slope_temperature": 0.7}, values={})
    app = enter(open_page("model", held), "Activation energy, eV, known", 0.8)
    assert field(app, LIFE).value == pytest.approx(fit(held.replace(known={"slope_temperature": 0.8})).life.estimate)


def test_only_a_typed_life_stays_when_the_use_level_moves():
    app = open_page("model", TYPED)
    before = field(app, LIFE).value
    assert field(enter(app, "Use temperature, °C", 100.0), LIFE).value > 2 * before
    enter(enter(enter(app, LIFE, 50_000.0), "Activation energy, eV", 0.5), "Use temperature, °C", 60.0)
    assert study_of(app).life_model().life(0.1) == pytest.approx(50_000)


def test_survivors_give_no_life_plan_or_chance():
    app = open_page("model", SURVIVORS, session={"model-view": "Chance of failing"})
    assert app.main.subheader[0].value.startswith("No life can be given")
    assert "None of the 231 units failed" in text_of(app.main)
    assert not app.main.get("html")[1:]
    assert "[Placeholders]" in text_of(app.sidebar)
    assert field(app, LIFE).value is None
    for page in ("simulate", "plan"):
        assert "needs your guesses" in text_of(go_to(app, page).main)
        assert not app.main.tabs
    assert saved(app).values == {}
    assert click(app, "guesses.take").main.tabs


def test_a_typed_life_among_placeholders_is_saved_as_just_that():
    app = enter(enter(open_page("model", SURVIVORS), LIFE, 20_000.0), "Use temperature, °C", 40.0)
    again = open_page("model", saved(app))
    assert field(again, LIFE).value == pytest.approx(20_000)
    assert field(again, "Activation energy, eV").value is None
    assert "only a placeholder for “Activation energy, eV” and “Shape β”" in text_of(again.main)


def test_a_placeholder_stays_one_under_another_name_or_family():
    app = enter(enter(open_page("model", SURVIVORS, session={"more": True}), LIFE, 20_000.0), "Stress", "heat")
    assert app.session_state[state.KEY].provenance.placeholders == {"slope_heat", "shape"}
    app = enter(enter(open_page("model", SURVIVORS), "Distribution", "exponential"), "Distribution", "gamma")
    assert saved(app).values == {}


def test_a_new_stress_has_no_known_effect():
    app = click(open_page("model", TYPED, session={"more": True}), "more.add")
    assert app.session_state[state.KEY].provenance.placeholders == {"slope_voltage"}


def test_a_link_without_its_data_gives_no_answer_until_a_sample_is_asked_for():
    private = MOTORS.replace(profiles=(), data=replace(MOTORS.data, time=MOTORS.data.time + 1), title="Device")
    app = open_page("fit", query={"study": link_token(private, withheld=True)})
    assert study_of(app).title == "Device (settings only)"
    assert study_of(app).profiles == private.test_profiles
    assert "came without its data" in text_of(app.main)
    assert "B10" not in text_of(app.main)
    assert checked(control(app, "button", "Fit a simulated sample instead").click().run()).main.tabs


def test_the_sidebar_leaves_the_study_out_where_the_page_does_not_use_it():
    assert "The model's values" not in text_of(open_page("papers").sidebar)
    app = open_page("data")
    app.main.file_uploader[0].set_value(("log.csv", b"hours,status\n5,failed\n9,failed\n", "text/csv"))
    assert "Bringing in a table" in text_of(checked(app.run()).sidebar)
    assert not app.sidebar.selectbox


def test_a_replaced_box_that_a_slow_browser_still_sends_is_not_taken_for_an_entry():
    app = checked(open_page("model", "motorettes").run())
    level, life = field(app, "Use temperature, °C"), field(app, "B10 in use, h")
    # Each run sends every box of the first screen, as a browser does until it has drawn a later one.
    for kind in ("number_input", "selectbox", "button_group"):
        for box in getattr(app, kind):
            box.set_value(box.value)
    first = life.value
    for celsius in (120, 110, 120):
        checked(level.set_value(celsius).run())
    assert field(app, "B10 in use, h").value > first
    assert study_of(app) == study_of(enter(open_page("model", "motorettes"), "Use temperature, °C", 120))

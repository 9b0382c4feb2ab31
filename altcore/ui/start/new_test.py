"""The form from which a new test begins. It stands in for the Plan page until it is sent or cancelled."""

from dataclasses import replace
from typing import Any

import streamlit as st

from altcore import safe_text
from altcore.editing.new_test import RELATIONS as USABLE_RELATIONS
from altcore.editing.new_test import NewTest, failing_at_limit, with_best_plan
from altcore.editing.values import log_life
from altcore.errors import StudyError
from altcore.formatting import capitalised, chance, heading, life_name, listing, number, with_unit
from altcore.model.distributions import DISTRIBUTIONS
from altcore.model.relations import RELATIONS
from altcore.model.stresses import TEMPERATURE_UNITS, Stress
from altcore.study import Study
from altcore.ui import state, widgets
from altcore.ui.problems import show_error

KEY = "new-test"

_FEW_FAILURES = 5
# Stress → its usual relation and unit.
_STRESSES = {
    "temperature": ("arrhenius", "C"),
    "voltage": ("power", "V"),
    "load": ("power", "N"),
    "humidity": ("power", "%"),
}
_ENERGY = ("Activation energy, eV", 0.7, "Most failure mechanisms lie between 0.3 and 1.5 eV.")
# Relation → the label, the first entry and the help of its effect.
_EFFECTS = {
    "arrhenius": _ENERGY,
    "eyring": _ENERGY,
    "power": (
        "Power n",
        None,
        "Life is proportional to 1 / stressⁿ: with n = 3, twice the stress gives ⅛ of the life.",
    ),
    "log-linear": ("Acceleration at the limit", None, "How many times longer life is in use than at the limit."),
}
_TARGETS = (0.01, 0.1, 0.5)


def begin() -> None:
    st.session_state[KEY] = True


def end() -> None:
    st.session_state.pop(KEY, None)


def is_open() -> bool:
    return KEY in st.session_state


def show() -> None:
    widgets.headline(
        "Plan a new test", "Rough guesses will do: the plan then shows how much it matters if they are wrong."
    )
    form = _Form()
    with st.container(key="new-test-form"):
        with _row("The stress"):
            name, relation, unit = _stress()
            label = f"°{unit}" if RELATIONS[relation].thermal and unit != "K" else unit
            use = form.number("Level in use", label, "use")
        with _row("The lab"):
            limit = form.number("Chamber's limit", label, "limit", help="The most that equipment and product can take.")
            units = form.number("Units to test", "", "units", step=1, format="%d")
            time_unit = _text("Time unit", "h", "time-unit")
            time = form.number("Time available", time_unit, "time")
        with _row("The product"):
            targets = {share: capitalised(life_name(share)) for share in _TARGETS}
            probability = _select(
                "Life that matters", targets, "target", 1, help="B10 is the time by which 10% have failed."
            )
            life = form.number(
                "Guess of that life", time_unit, "life", help="With nothing better, take the requirement."
            )
        with _row("How it fails"):
            title, usual, about = _EFFECTS[relation]
            effect = form.number(title, "", f"effect-{relation}", usual, help=about)
            families = {key: family.label for key, family in DISTRIBUTIONS.items()}
            distribution = _select("Distribution", families, "distribution", list(families).index("weibull"))
            shape = _shape(form, distribution)
        with _row("The study"):
            product = _text("Title", "New test", "title")
            stepped = _select("Stress scheme", {False: "Constant levels", True: "Steps"}, "scheme")
    study = None
    if not form.missing:
        try:
            stress = Stress(name.strip(), relation, use, unit.strip(), limit)
            test = NewTest(stress, time, int(units), life, effect, distribution, shape, probability, stepped, time_unit)
            study = replace(test, title=product).study()
            _outlook(study, int(units))
        except StudyError as error:
            show_error(error)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Plan this test", type="primary", disabled=study is None, on_click=_start, args=(study,))
        st.button("Cancel", type="tertiary", on_click=end)
        if form.missing:
            widgets.caption(f"Still to enter: {listing(form.missing)}.")


class _Form:
    def __init__(self) -> None:
        self.missing: list[str] = []

    def number(self, label: str, unit: str, key: str, first: float | None = None, **options: Any) -> float:
        options = {"format": "%g", "key": f"{KEY}-{key}", "persist_state": "session"} | options
        entry: float | None = st.number_input(safe_text.markdown(heading(label, unit)), value=first, **options)
        if entry is None:
            self.missing.append(label[0].lower() + label[1:])
        return entry or 0.0


def _row(title: str) -> Any:
    row = st.container(horizontal=True, vertical_alignment="bottom")
    row.markdown(f"**{title}**")
    return row


def _stress() -> tuple[str, str, str]:
    kind = _select("Stress", {name: capitalised(name) for name in (*_STRESSES, "other")}, "stress")
    name = kind if kind in _STRESSES else _text("Its name", "stress", "name")
    usual, unit = _STRESSES.get(kind, ("power", ""))
    # The other stresses are not in kelvin.
    offered = [key for key in USABLE_RELATIONS if kind in ("temperature", "other") or not RELATIONS[key].thermal]
    laws = {key: RELATIONS[key].label for key in offered}
    relation = _select("Relation to life", laws, f"relation-{kind}", offered.index(usual))
    if RELATIONS[relation].thermal:
        return name, relation, _select("Unit", {u: u if u == "K" else f"°{u}" for u in TEMPERATURE_UNITS}, "scale")
    return name, relation, _text("Unit", "°C" if kind == "temperature" else unit, f"unit-{kind}")


def _shape(form: _Form, distribution: str) -> float:
    family = DISTRIBUTIONS[distribution]
    if not family.has_shape:
        return 1.0
    about = "How widely lives spread at one stress." + " Wear-out is usually from 1.5 to 4." * (
        distribution == "weibull"
    )
    first = NewTest.shape if distribution == "weibull" else float(family.typical_shape)
    return form.number(f"Shape {family.shape_symbol}", "", f"shape-{distribution}", first, help=about)


def _select(label: str, choices: dict[Any, str], key: str, default: int = 0, **options: Any) -> Any:
    return widgets.select(label, choices, f"{KEY}-{key}", default, **options)


def _text(label: str, first: str, key: str) -> str:
    return st.text_input(label, first, max_chars=40, key=f"{KEY}-{key}", persist_state="session")


def _outlook(study: Study, units: int) -> None:
    stress, share = study.stresses[0], failing_at_limit(study)
    limit = {stress.name: stress.limit or stress.use}
    life = study.test_model
    faster = float(life.life(0.5)) / float(life.life(0.5, limit))
    text = (
        f"By these guesses, units at {study.describe_stress(limit)} age {number(faster)} times as fast as in use, and "
        f"{chance(share)} of them fail within {with_unit(study.stop.end, study.time_unit, 5)}."
    )
    if share * units >= _FEW_FAILURES:
        st.info(safe_text.markdown(text))
    else:
        advice = "That is too few failures to estimate life. The test needs more time, more units or a higher limit."
        st.warning(safe_text.markdown(f"{text} {advice}"))


def _start(study: Study) -> None:
    space = state.opened(with_best_plan(study))
    state.commit(replace(space, provenance=replace(space.provenance, typed_log_life=log_life(study))))
    end()

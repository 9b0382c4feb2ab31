"""The session's study with failure modes: its fit, its values, and the mode that a page is about."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace

import streamlit as st

from altcore.editing.levels import named_units
from altcore.editing.values import check_values
from altcore.errors import StudyError, require
from altcore.formatting import listing
from altcore.inference.modes.fitting import ModesFit, fit_modes
from altcore.inference.modes.split import has_values, product_model, valued_mode
from altcore.safe_text import one_line
from altcore.settings import AnswerSettings, PlanSettings, SimulationSettings
from altcore.simulation.modes import draw_modes
from altcore.study import Study
from altcore.ui import fitted, state, widgets
from altcore.ui.cache import cached


def current_fit() -> ModesFit:
    """Of the session's data or, if it has none, of a seeded sample from the modes' values."""
    study = state.current()
    return _fit(study if study.data is not None else _with_sample(valued(), fitted.sample_seed() or 0))


def _fit(study: Study) -> ModesFit:
    """The cache is keyed by the study, so it must not hold what a fit ignores."""
    plain = study.replace(
        plan=PlanSettings(), simulate=SimulationSettings(), answers=AnswerSettings(), requirement=None
    )
    return _fit_of(plain.replace(values={}, modes=[replace(mode, values={}) for mode in study.modes]))


@cached()
def _fit_of(study: Study) -> ModesFit:
    return fit_modes(study)


@cached(entries=16)
def _with_sample(study: Study, seed: int) -> Study:
    return study.replace(data=draw_modes(study, seed), credit="")


def valued() -> Study:
    """The session's study with each mode's values: its own if it gives them all, and otherwise the estimates."""
    study, holder = state.current(), state.workspace().with_data
    if has_values(study):
        return study
    if holder is None:
        raise StudyError(
            "This page needs every mode's values, and the study has no data from which to estimate them. Bring "
            "data on the Data page, pool the modes in the sidebar, or give each mode values in the study file."
        )
    require(
        named_units(study) == named_units(holder),
        "This page needs every mode's values, and the data that give them were taken under other stresses. In the "
        "sidebar, bring the data back or pool the modes.",
    )
    model = replace(study.model, tampered_at=holder.model.tampered_at)
    result = _fit(study.replace(model=model, profiles=holder.profiles, data=holder.data, modes=study.modes))
    if (found := result.fitted_study()) is None:
        raise StudyError(
            f"This page needs every mode's values, and the data give no estimate for "
            f"{listing(map(repr, result.unestimated))}. In the sidebar, give it known values or design it out."
        )
    # A mode with no estimate can only be one that is designed out.
    study = study.replace(modes=[mode for mode in found.modes if mode.values])
    for mode in study.modes:
        try:
            check_values(valued_mode(study, mode.name))
        except StudyError as error:
            raise StudyError(
                f"This page needs every mode's values, and cannot use those of {mode.name!r}. {error}"
            ) from None
    return study


def to_take_away(study: Study) -> Study:
    """A study that leaves without its data takes its modes' estimates, as another takes the sidebar's values."""
    with suppress(StudyError):
        return valued().replace(values={}) if study.modes else study
    return study


def shares_by_target(study: Study) -> dict[str, float]:
    """Of the failures in use by the target life, for each mode that is not designed out."""
    in_use = product_model(study).at_constant()
    return in_use.shares(float(in_use.quantile(study.probability)))


def basis() -> str:
    if has_values(state.workspace().study):
        return "Each mode is at the values that the study gives it."
    return f"Each mode is at its estimates from {state.data_name()}."


def snippet_lines() -> list[str]:
    """Those that give a page's Python snippet the modes' values."""
    return [] if has_values(state.workspace().study) else ["study = altcore.fit(study).fitted_study()  # with its data"]


def choose(
    names: Iterable[str], first: str | None = None, note: Callable[[str], str] = lambda _: "", key: str = "chosen-mode"
) -> str:
    """A choice of mode, with a note on the chosen one beside it. Pages and tabs with one `key` share the choice."""
    choices = {name: one_line(name) for name in names}
    box, beside = st.columns([1, 3], vertical_alignment="bottom")
    with box:
        name = widgets.select("Failure mode", choices, key, list(choices).index(first) if first in choices else 0)
    with beside:
        widgets.caption(note(name))
    return name

"""The fit of the session's study, for every page that shows one."""

import streamlit as st

from altcore.inference.fitting import FitResult, fit, with_target
from altcore.settings import AnswerSettings, PlanSettings, SimulationSettings
from altcore.simulation.sampling import draw_data
from altcore.study import Study
from altcore.ui import state
from altcore.ui.cache import cached

_SEED = "sample-seed"


def current_fit(confidence: float = 0.95) -> FitResult:
    """The fit of the session's data or, if it has none, of a seeded sample from the sidebar's model."""
    study = state.current().replace(
        plan=PlanSettings(), simulate=SimulationSettings(), answers=AnswerSettings(), requirement=None
    )
    if study.data is None:
        study = _with_sample(study, sample_seed() or 0)
    # Every cache further on is keyed by the fit's study, so it must not hold what a fit ignores.
    return fit_of(study.replace(values={}), confidence)


def sample_seed() -> int | None:
    """The seed of the simulated sample in use, or None if the study has data of its own."""
    return int(st.session_state.get(_SEED, 1)) if state.current().data is None else None


def use_sample(seed: int) -> None:
    st.session_state[_SEED] = seed


def sample_notice() -> None:
    """Label a simulated sample as such, with a button for a new one. It draws nothing for real data."""
    seed = sample_seed()
    if seed is None:
        return
    why = "Your data are set aside" if state.set_aside() is not None else "The study has no data"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(
            f":orange-badge[:material/casino: Simulated] {why}, so this is sample {seed} from the sidebar's model."
        )
        st.button("New sample", key="new-sample", on_click=use_sample, args=(seed + 1,))


def sample_lines() -> list[str]:
    """The lines of a page's Python snippet that draw its simulated sample; none for real data."""
    seed = sample_seed()
    return [] if seed is None else [f"study = study.replace(data=altcore.draw_data(study, seed={seed}))"]


@cached()
def fit_of(study: Study, confidence: float) -> FitResult:
    if confidence != 0.95:
        return fit_of(study, 0.95).at_confidence(confidence)
    if study.probability != Study.probability:
        return with_target(fit_of(study.replace(probability=Study.probability), 0.95), study.probability)
    return fit(study)


@cached(entries=16)
def _with_sample(study: Study, seed: int) -> Study:
    return study.replace(data=draw_data(study, seed), credit="")

"""The Simulate page's controls. They edit the study, so that a saved file or a link runs the same table."""

from functools import partial
from typing import Any

import streamlit as st

from altcore import safe_text
from altcore.errors import StudyError, require
from altcore.formatting import percent
from altcore.report.grid_text import first_values, parse_values, values_text
from altcore.simulation.grid import Setting, count_settings, grid_keys, settings_of
from altcore.simulation.labels import key_name, with_key_names
from altcore.study import Study
from altcore.ui.sidebar import fields
from altcore.ui.simulate.runs import MOST_ROWS, check_rows

_LEVELS = (0.8, 0.9, 0.95, 0.99)
_GRID_HELP = "Repeat the simulation over several sample sizes, levels or other settings."
_LARGEST = 2**53 - 1  # what a browser holds exactly


def show(study: Study) -> None:
    """One row of controls, for a horizontal container."""
    settings = study.simulate
    fields.number(
        "simulate.replications",
        "Replications",
        min(settings.replications, _LARGEST),
        lambda study, value: study.replace_in("simulate", replications=value),
        step=1000,
        width=170,
        help="How many times to run the test, for each row of the grid.",
    )
    with st.popover(
        "Grid" + (f" ({len(settings.grid)})" if settings.grid else ""), key="simulate-grid", help=_GRID_HELP
    ):
        _grid(study)
        fields.show_refusal("grid")
    with st.popover("Seed and intervals", key="simulate-more"):
        fields.number(
            "simulate.seed",
            "Seed",
            min(settings.seed, _LARGEST),
            lambda study, value: study.replace_in("simulate", seed=value),
            step=1,
            help="The same seed always gives the same table.",
        )
        levels = {level: percent(level, 10) for level in sorted({*_LEVELS, *settings.confidence})}
        _several("simulate.levels", "Confidence levels", levels, list(dict.fromkeys(settings.confidence)), _with_levels)
        fields.tick(
            "simulate.profile",
            "Likelihood-ratio (profile) intervals too",
            settings.profile,
            lambda study, value: study.replace_in("simulate", profile=value),
            help="The Fit page gives these first, unless failures are few. Measuring them takes several times as long.",
        )


def grid_settings(study: Study) -> tuple[Setting, ...]:
    """A refusal names the grid's keys as these controls do."""
    check_rows(count_settings(study))
    try:
        return settings_of(study)
    except StudyError as error:
        raise StudyError(with_key_names(study, str(error))) from error


def _grid(study: Study) -> None:
    grid = study.simulate.grid
    names = {key: key_name(study, key) for key in (*grid_keys(study), *grid)}
    _several("grid.keys", "Vary", names, list(grid), _with_keys, placeholder="Nothing: one row", width=420)
    for key, values in grid.items():
        fields.text(f"grid.{key}", safe_text.markdown(names[key]), values_text(values), partial(_with_values, key))
    st.caption("Every combination is a row. Write 100, 200, 300, or sets in brackets: (2, 4), (3, 5).")


def _several(
    name: str, label: str, choices: dict[Any, str], chosen: list[Any], edit: fields.Edit, **options: Any
) -> None:
    key = fields.key_for(name, chosen)
    st.multiselect(
        label,
        list(choices),
        chosen,
        choices.__getitem__,
        key,
        on_change=fields.on_entry(name, key, chosen, edit),
        select_all=False,
        **options,
    )


def _with_levels(study: Study, levels: list[float]) -> Study:
    require(levels, "Keep at least one confidence level.")
    return study.replace_in("simulate", confidence=tuple(levels))


def _with_keys(study: Study, keys: list[str]) -> Study:
    grid = study.simulate.grid
    revised = study.replace_in(
        "simulate", grid={key: grid[key] if key in grid else first_values(study, key) for key in keys}
    )
    # A grid too large for the page may still be made here, to be saved and run with the command.
    if len(keys) > len(grid) and count_settings(revised) <= MOST_ROWS:
        grid_settings(revised)
    return revised


def _with_values(key: str, study: Study, text: str) -> Study:
    return study.replace_in("simulate", grid={**study.simulate.grid, key: parse_values(text)})

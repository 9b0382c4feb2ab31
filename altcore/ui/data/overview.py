"""What the current study's data hold."""

from functools import partial

import streamlit as st

from altcore import safe_text
from altcore.editing.modes import can_part
from altcore.figures.data import data_figure
from altcore.lifedata import LifeData
from altcore.report.data_tables import units_by_step
from altcore.study import Study
from altcore.table import Table
from altcore.ui import state, tables, widgets
from altcore.ui.cache import cached
from altcore.ui.data import labels

_figure, _by_step = cached(8)(data_figure), cached(8)(units_by_step)


def tally(data: LifeData) -> str:
    unfailed = data.units - data.failures
    return f"{data.units:,} unit{'s' * (data.units != 1)}: {data.failures:,} failed and {unfailed:,} did not"


def headline(study: Study) -> None:
    if study.data is not None:
        origin = "A bundled example" if state.example_name() else "Your data"
        widgets.headline(tally(study.data), f"{origin}: {study.title or study.data.source or 'untitled'}.")
    elif state.set_aside() is not None:
        widgets.headline("The data are set aside", "They were taken under another test. The sidebar brings them back.")
    else:
        widgets.headline("This study has no data yet", "Bring a table with each unit's time on test, as it is.")


def show(study: Study) -> None:
    if study.data is None:
        return
    labels.show_warnings(study)
    if can_part(study) or study.data.differs_along:
        with st.container(horizontal=True):
            labels.offers(study)
    views = {"Chart": _chart, "By level or step": _steps, "Rows": _table}
    widgets.lazy_tabs({label: partial(view, study) for label, view in views.items()}, "data-tabs")
    for line in filter(None, (*study.table_notes, study.credit)):
        st.caption(safe_text.markdown(line))
    widgets.python_snippet(
        [
            "print(study.data.units, study.data.failures, study.data.notes)",
            "",
            "# The same study with another table, or with a DataFrame:",
            '# study = altcore.load_study("study.toml", data="log.xlsx")',
        ]
    )


def _chart(study: Study) -> None:
    widgets.chart(_figure(study), "Data", description="Failures and survivors against time, on the test's stress")


def _steps(study: Study) -> None:
    tables.show(_by_step(study))


def _table(study: Study) -> None:
    tables.show(_head(study), whole=partial(_rows, study, None))


def _rows(study: Study, most: int | None) -> Table:
    frame = study.require_data().to_frame()
    cut = f"The first {most:,} of {len(frame):,} rows. All are used, and saved." if most and len(frame) > most else ""
    return Table.of("Data rows", frame.columns, frame[:most].itertuples(index=False), cut, digits=10)


@cached(4)
def _head(study: Study) -> Table:
    return _rows(study, tables.MOST_ROWS)

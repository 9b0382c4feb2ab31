"""A simulation as text: for the terminal, and for the heads of saved tables."""

import math
from collections.abc import Sequence

from altcore.simulation import tables
from altcore.simulation.grid import describe, value_text
from altcore.simulation.grid_text import values_text
from altcore.simulation.headline import headline
from altcore.simulation.results import Row, SimulationResult
from altcore.study import Study
from altcore.text_table import text_table

KEY = (
    "Over: the replications that define the quantity. Coverage: of the Wald interval, over the converged fits. "
    "MCSE: Monte Carlo standard error."
)


def provenance(study: Study, rows: Sequence[Row]) -> list[str]:
    """The seed and every setting that the rows depend on."""
    model, settings, stop = study.model, study.simulate, study.stop
    extras = {"tampered_at": model.tampered_at, "fixed_shape": model.fixed_shape}
    stops = {key: value for key, value in (("end", stop.end), ("failures", stop.failures)) if value is not None}
    stopped = not rows[-1].complete or len(rows) < math.prod(map(len, settings.grid.values()))
    lines = [
        f"{rows[0].study.simulate.replications:,} replications, seed {settings.seed}",
        *([f"Stopped early: the last row has {rows[-1].replications:,} replications"] if stopped else []),
        ", ".join(
            [
                f"Model: {model.distribution}",
                model.damage,
                *(describe({key: value}) for key, value in extras.items() if value is not None),
            ]
        ),
        *(f"Stress {s.name}: {s.relation}, use {value_text(s.use)} {s.unit_label}".rstrip() for s in study.stresses),
        f"True values: {describe(study.values)}",
        f"Stop: {describe(stops) or 'when every unit has failed'}",
        f"Target: {study.target_name}" + (f", in {study.time_unit}" if study.time_unit else ""),
    ]
    for profile in study.planned_profiles() if study.data is not None else study.profiles:
        told = {
            **({"units": profile.units} if profile.units else {}),
            **({"starts": profile.starts} if len(profile.starts) > 1 else {}),
            **{f"levels.{name}": row for name, row in profile.levels.items()},
            **{f"slopes.{name}": row for name, row in profile.slopes.items() if any(row)},
        }
        lines.append(f"Profile {profile.name}: {describe(told)}")
    return lines + [f"Grid over {key}: {values_text(row)}" for key, row in settings.grid.items()]


def all_notes(rows: Sequence[Row]) -> list[str]:
    return [f"{describe(row.setting)}: {note}" if row.setting else note for row in rows for note in row.notes]


def text_report(study: Study, result: SimulationResult) -> str:
    parts = ["\n".join([*([study.title] if study.title else []), *provenance(study, result.rows)])]
    answer, detail = headline(result.rows)
    parts.append(f"{answer}.\n{detail}")
    flags = False
    for view in ("Bias", "Variance", "Intervals", tables.VERDICTS):
        records, flagged = tables.table(result.rows, view)
        flags = flags or bool(flagged)
        parts.append(f"{view}\n{_aligned(records, flagged)}")
    key = [KEY, *([f"{tables.FLAG} A few replications dominate this figure."] if flags else [])]
    return "\n\n".join([*parts, "\n".join([*key, *all_notes(result.rows)])])


def _aligned(records: Sequence[tables.Record], flagged: set[tuple[int, str]]) -> str:
    header = list(records[0])
    figures = [place for place, name in enumerate(header) if name != "Quantity"]
    return text_table(header, tables.text_rows(records, flagged), right=figures)

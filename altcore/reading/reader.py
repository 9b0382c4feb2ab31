"""The one reader of life data, for the Data page, the command and the API."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np

from altcore.arrays import Floats, Ints
from altcore.errors import StudyError, require, unknown
from altcore.lifedata import LifeData, unused_note
from altcore.model.spec import MAX_PROFILES
from altcore.model.stresses import Profile, Stress
from altcore.reading.cells import text_of, unwrapped
from altcore.reading.chamber_log import ChamberLog, log_times, read_log
from altcore.reading.clues import is_stress_like
from altcore.reading.conversions import stress_levels
from altcore.reading.dates import holds_dates, holds_durations
from altcore.reading.doubts import doubts
from altcore.reading.headings import fold
from altcore.reading.labels import check_mode_rows, failure_modes, group_labels, groups_in, offered_labels
from altcore.reading.leftovers import differing_columns, other_failure_counts
from altcore.reading.lives import Lives, check_present, refuse_where
from altcore.reading.numbers import read_numbers
from altcore.reading.options import ReadOptions
from altcore.reading.questions import Question, shown
from altcore.reading.raw_table import RawColumn, RawTable
from altcore.reading.role_table import ROLES, Roles
from altcore.reading.roles import find_roles, missing_column
from altcore.reading.sources import Source, read_table
from altcore.reading.status_words import status_key
from altcore.reading.step_clock import on_test_clock
from altcore.reading.step_logs import describe_blocks, rising_blocks
from altcore.reading.survivors import with_survivors
from altcore.reading.times import table_lives
from altcore.reading.units import known_unit
from altcore.reading.unlisted import with_unlisted
from altcore.study import Study

_FILE_NAME = re.compile(r"[^\n\r\t]{1,1000}\.(csv|tsv|txt|dat|xls[xm]?|ods|toml)", re.IGNORECASE)


def read_data(source: Source, study: Study, options: ReadOptions | None = None, *, name: str = "") -> LifeData:
    """Read a table of life data, as the study needs it.

    Args:
        source: A `pathlib.Path`, a file's bytes, a DataFrame, or the table's own text. A str is never a path.
        study: Its stresses and profiles say which columns to look for.
        options: Answers to what the table leaves open.
        name: What to call the table in reports.

    Returns:
        `LifeData`, for `study.replace(data=…)`. A bad table raises `StudyError`, and an ambiguous one `Question`.

    Example:
        >>> from pathlib import Path
        >>> data = altcore.read_data(Path("sample_data/motorettes.csv"), altcore.load_example("motorettes"))
        >>> data.units, data.failures
        (40, 17)
    """
    read = read_study(source, study, options, name=name)
    require(
        read.profiles == study.profiles,
        "The workbook has a chamber's log, which gives the study its steps. Read it with altcore.read_study.",
    )
    return read.require_data()


def read_study(
    source: Source, study: Study, options: ReadOptions | None = None, *, log: "Source | None" = None, name: str = ""
) -> Study:
    r"""Read a table of life data into a study, and with it a step test's chamber log as the study's profiles.

    Args:
        source: The table, as for `read_data`.
        study: Its stresses say which columns to look for.
        options: Answers to what the table leaves open.
        log: The steps (from, to, level), of any kind that `source` can be. A sheet of the same workbook is found.
        name: What to call the table in reports.

    Returns:
        The study with its data, and with the log's profiles if there is a log.

    Example:
        >>> study = altcore.Study(altcore.Model("weibull"), [altcore.Stress("voltage", "power", use=2)])
        >>> steps = "From,To,Volts\n0,100,3\n100,400,4"
        >>> altcore.read_study("Hours\n88\n140\n400+", study, log=steps).profiles[0].starts
        (0.0, 100.0)
    """
    for given in (source, log):
        if isinstance(given, str) and _FILE_NAME.fullmatch(given):
            raise StudyError(f"A str is taken for the table's own text. To read that file, pass Path({given!r}).")
    options = options or ReadOptions()
    name = name or (source.name if isinstance(source, Path) else "")
    names = [*study.use, *groups_in(study), *(profile.name for profile in study.profiles)]
    table = read_table(source, options if log is None else replace(options, log_sheet=""), names)
    if log is not None:
        table = replace(table, log=read_table(log, ReadOptions(sheet=options.log_sheet or None, layout="rows"), names))
    return table_study(table, study, options, name)


def table_study(table: RawTable, study: Study, options: ReadOptions, name: str = "") -> Study:
    study = study if study.data is None else study.replace(data=None)
    if table.log is not None and not study.time_unit and (times := log_times(table.log)):
        study = study.replace(
            time_unit="h" if holds_dates(times) or holds_durations(times) else known_unit(times.heading.unit)
        )
    log = None if table.log is None else read_log(table.log, study, options)
    if log is not None:
        told = (
            "The steps were read from the chamber's log"
            + f", in sheet {shown(table.log.sheet)}" * bool(table.log.sheet)
            if table.log
            else ""
        )
        table = replace(table, notes=(*table.notes, f"{told}."))
        if not study.profiles:
            study = study.replace(profiles=log.profiles)
        elif list(map(_steps, study.profiles)) != list(map(_steps, log.profiles)):
            raise StudyError(
                "The chamber's log and the study's [[profile]] give different steps. Take out the [[profile]] to use "
                'the log, or say log_sheet = "" in [data], with no log_file, to use the [[profile]].'
            )
        else:
            log = log._replace(ends=dict(zip((p.name for p in study.profiles), log.ends.values(), strict=True)))
    return study.replace(data=life_data(table, study, options, name, log))


def _steps(profile: Profile) -> object:
    return profile.starts, dict(profile.levels), profile.ramped


def frame_data(frame: Source, study: Study) -> LifeData:
    """For `Study(data=frame)`, which has no place for the answers to a question."""
    require(
        hasattr(frame, "iloc"), f"A study's data are a DataFrame, or what read_data gives: not {type(frame).__name__}."
    )
    try:
        return read_data(frame, study)
    except Question as asked:
        keys = f"pass altcore.read_data(frame, study, altcore.ReadOptions(…)) as the data, and there {asked.remedy}"
        raise StudyError(f"{asked.text} To answer, {keys}.") from None


def life_data(
    table: RawTable, study: Study, options: ReadOptions, name: str = "", log: ChamberLog | None = None
) -> LifeData:
    for role in options.units:
        if role != "time" and role not in study.use:
            raise unknown("key in data.units:", role, ["time", *study.use])
    roles = find_roles(table, study, options)
    logged = _drop_unneeded(roles, study)
    roles.raise_questions()
    options = _with_modes_as_failures(roles, study, options)
    lives = table_lives(roles, study.time_unit, options, log and log.origin)
    levels = {s.name: _levels(roles, s, options)[lives.row] for s in study.stresses if s.name in roles.columns}
    named = roles.columns.get("profile")
    index = _profiles(table, named, study)[lives.row] if named else np.zeros(len(lives.row), np.intp)
    conditions = condition_numbers([index, *levels.values()])
    if not all(profile.constant for profile in study.profiles) and study.model.tampered_at is None:
        lives = on_test_clock(roles, study, options, lives, index, _logged(roles, study, options, logged, lives))
    else:
        require(options.clock != "step", "Times restart at each step (data.clock), but the study has no steps.")
    lives = marked(roles, lives, conditions, options, study.stop.end)
    if len(lives.row) > len(index):  # survivors were added, each under the conditions of a row
        index, conditions = index[lives.row], conditions[lives.row]
        levels = {stress: values[lives.row] for stress, values in levels.items()}
    for stress, values in levels.items():
        _check_constant(roles.columns[stress], values, lives, options)
    if log is not None:
        late = lives.time * (1 - 1e-9) > np.array([log.ends[profile.name] for profile in study.profiles])[index]
        if late.any():
            row = table.row_name(int(lives.row[late.argmax()]))
            roles.warnings.append(
                f"{row} is later than the end of the chamber's log. Its last step was taken to go on."
            )
    other_failure_counts(roles)
    roles.warnings += doubts(roles, conditions, lives)
    labels, (modes, modes_in) = group_labels(roles, lives, study), failure_modes(roles, lives, study)
    if modes is not None:
        check_mode_rows(roles, lives, modes, conditions, study)
    conditions = condition_numbers([conditions, *(np.unique(each, return_inverse=True)[1] for each in labels.values())])
    differing = differing_columns(roles, lives, conditions)
    taken = (*ROLES.keys() - {"lot"}, *levels, *labels)
    unused = {name: column for name, column in differing.items() if name not in taken and not is_stress_like(column)}
    data = LifeData(
        lives.time,
        lives.failed,
        lives.time_start,
        lives.units,
        np.array([profile.name for profile in study.profiles], dtype=object)[index] if named else None,
        levels,
        source=name,
        notes=tuple(dict.fromkeys((*table.notes, *roles.notes, *_unused(roles)))),
        warnings=(*table.warnings, *roles.warnings),
        differs_along=tuple(differing),
        modes_in=modes_in,
        mode=modes,
        labels=labels | offered_labels(unused, lives),
    )
    return replace(data, warnings=(data.pooling_warning, *data.warnings)) if data.pooling_warning else data


def _with_modes_as_failures(roles: Roles, study: Study, options: ReadOptions) -> ReadOptions:
    """A status that is the name of one of the study's modes means a failure."""
    status, declared = roles.columns.get("status"), {status_key(mode.name) for mode in study.modes}
    if status is None or "mode" in roles.columns or options.failed is not None:
        return options
    named = tuple(text_of(cell) for cell in status.distinct if status_key(cell) in declared)
    return replace(options, failed=named) if named and not status.numeric else options


def condition_numbers(columns: list[Floats | Ints]) -> Ints:
    """Equal for the rows that are equal in every column."""
    numbers: Ints = np.zeros(len(columns[0]), np.intp)
    for column in columns:
        numbers = np.unique(numbers + 1j * np.nan_to_num(column), return_inverse=True)[1]
    return numbers


def marked(roles: Roles, lives: Lives, conditions: Ints, options: ReadOptions, end: float | None) -> Lives:
    """The lives with their survivors, where the table has no status to mark them."""
    by_level = "sample_size" in roles.columns and "failures" not in roles.columns
    if by_level and (whole := with_unlisted(roles, lives, options)):
        return whole
    if lives.failed.all() and "status" not in roles.columns and "failures" not in roles.columns:
        return with_survivors(roles, lives, conditions, options, end)
    if options.censored_at is not None:
        roles.notes.append("The table marks its own survivors, so data.censored_at was not used.")
    return lives


def _drop_unneeded(roles: Roles, study: Study) -> dict[str, RawColumn]:
    """Keep the columns that give this study's stress. Returns those whose stress a profile gives in their place."""
    by_profile = bool(study.profiles) and ("profile" in roles.columns or "profile" in roles.questions)
    in_rows = not by_profile and all(profile.constant for profile in study.profiles)
    absent = [name for name in study.use if name not in roles.columns and name not in roles.questions]
    if absent and in_rows and (len(study.profiles) != 1):
        missing_column(roles, absent[0])
    elif len(study.profiles) > 1 and study.stresses and not by_profile and not in_rows:
        missing_column(roles, "profile")
    unneeded = {} if study.profiles else {"profile": "the study has no profiles"}
    if study.profiles and (absent or not in_rows):
        unneeded |= dict.fromkeys(study.use, "the stress comes from the study's profile")
        if not (absent and in_rows and len(study.profiles) > 1):
            roles.questions = {role: asked for role, asked in roles.questions.items() if role not in unneeded}
    if not study.profiles:
        roles.questions.pop("profile", None)
    dropped = {role: roles.columns.pop(role) for role in unneeded if role in roles.columns}
    roles.ignored |= {column: unneeded[role] for role, column in dropped.items()}
    if not study.profiles and "profile" in dropped:  # it may still part the units into groups that differ
        roles.ignored.pop(dropped["profile"])
    return {role: column for role, column in dropped.items() if role in study.use}


def _unused(roles: Roles) -> list[str]:
    return unused_note([c.label + (f" ({roles.ignored[c]})" if c in roles.ignored else "") for c in roles.free])


def _levels(roles: Roles, stress: Stress, options: ReadOptions) -> Floats:
    table, column = roles.table, roles.columns[stress.name]
    numbers = read_numbers(table, column, options.decimal, roles.notes, roles.warnings)
    check_present(table, numbers.values, column, "a stress level")
    refuse_where(table, numbers.beyond | numbers.before | np.isinf(numbers.values), column, "is not a stress level")
    levels = stress_levels(roles, numbers, stress, options.units.get(stress.name))
    if fold(column.heading.name) != fold(stress.name) and stress.name not in roles.said:
        roles.notes.append(f"The stress {stress.name!r} was read from {column.label}.")
    lowest = int(levels.argmin())
    stress.check(float(levels[lowest]), f"the level in row {table.rows[lowest]}")
    if len(np.unique(levels)) > MAX_PROFILES:
        raise StudyError(f"There are more levels in {column.label} than the limit of {MAX_PROFILES:,}.")
    return levels


def _logged(
    roles: Roles, study: Study, options: ReadOptions, columns: dict[str, RawColumn], lives: Lives
) -> dict[str, tuple[RawColumn, Floats]]:
    """The rows' own stresses, to check against the profile."""
    logged = {}
    for stress in study.stresses:
        if (column := columns.get(stress.name)) and column.numeric:
            try:
                numbers = read_numbers(roles.table, column, options.decimal, [], [])
            except StudyError as error:
                roles.warnings.append(f"The rows' own stresses could not be checked against the steps. {error}")
                continue
            said = options.units.get(stress.name) or known_unit(numbers.unit)
            logged[stress.name] = column, stress_levels(Roles(roles.table), numbers, stress, said)[lives.row]
    return logged


def _check_constant(column: RawColumn, levels: Floats, lives: Lives, options: ReadOptions) -> None:
    if not options.constant_stress and (blocks := rising_blocks(levels, lives.time)):
        raise Question(
            "constant_stress",
            describe_blocks(column.label, blocks),
            "say constant_stress = true if each unit stayed at one level; for a step test, give the study a "
            "[[profile]] with the change times instead",
        )


def _profiles(table: RawTable, column: RawColumn, study: Study) -> Ints:
    """Each row's place among the study's profiles."""
    exact = {profile.name: place for place, profile in enumerate(study.profiles)}
    loose: dict[str, int | None] = {}
    for name, place in exact.items():
        loose[_loosely(name)] = None if _loosely(name) in loose else place
    places = {}
    for cell in column.distinct:
        text = text_of(cell)
        found = exact.get(text, loose.get(_loosely(text)))
        if found is None:
            raise unknown(f"profile in row {table.rows[column.cells.index(cell)]}:", shown(text)[1:-1], exact)
        places[cell] = found
    return np.array(list(map(places.__getitem__, column.cells)), dtype=np.intp)


def _loosely(name: str) -> str:
    return " ".join(unwrapped(name).casefold().split())

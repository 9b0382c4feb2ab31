"""A study with failure modes, as one ordinary study for each."""

from altcore.errors import StudyError
from altcore.formatting import listing
from altcore.lifedata import LifeData
from altcore.model.competing import CompetingLife
from altcore.model.modes import UNKNOWN, Mode, mode_key
from altcore.study import Study


def with_every_mode(study: Study) -> Study:
    """With a mode for every failure in the data. A label that the study does not declare is refused."""
    data = study.require_data()
    data.check_modes_named()
    declared = {mode_key(mode.name) for mode in study.modes}
    if stray := [repr(name[:40]) for name in data.failures_by_mode if name and mode_key(name) not in declared]:
        raise StudyError(
            f"The data have failures by {listing(stray, most=5)}, for which the study has no [[mode]]. It has "
            f"{listing(repr(mode.name) for mode in study.modes)}. Add one for each label; removed = true leaves a mode "
            "out of the product's life."
        )
    if "" in data.failures_by_mode and UNKNOWN not in declared:
        return study.replace(modes=(*study.modes, Mode(UNKNOWN)))
    return study


def modes_in(data: LifeData) -> tuple[Mode, ...]:
    """One for each label in the data."""
    names = {mode_key(name): name or UNKNOWN for name in sorted(data.failures_by_mode, key=mode_key)}
    return tuple(map(Mode, names.values()))


def kept_modes(study: Study) -> tuple[str, ...]:
    """Those that count in the product's life."""
    return tuple(mode.name for mode in study.modes if not mode.removed)


def has_values(study: Study) -> bool:
    """Whether every mode has its true or planning values."""
    return all(set(study.mode_settings(mode.name).parameters) <= set(mode.values) for mode in study.modes)


def valued_mode(study: Study, name: str) -> Study:
    """One mode on the study's test, at its true or planning values."""
    alone = study.mode_settings(name).replace(data=study.data)
    if missing := [parameter for parameter in alone.parameters if parameter not in alone.values]:
        raise StudyError(f"Mode {name!r} needs values.{missing[0]} in its [[mode]] table: a true or planning value.")
    return alone


def product_model(study: Study) -> CompetingLife:
    """The product's life on the study's test, at each mode's values."""
    return CompetingLife({name: valued_mode(study, name).test_model for name in kept_modes(study)})

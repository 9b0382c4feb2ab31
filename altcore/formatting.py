"""Numbers as a reader wants them, for messages, tables and pages alike."""

import math
from collections.abc import Iterable

MISSING = "–"
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def number(value: float | None, digits: int = 3) -> str:
    """Round to significant digits: 21,900 or 0.0123 or 3.43×10⁸."""
    if value is None or math.isnan(value):
        return MISSING
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if value == 0:
        return "0"
    mantissa, power = f"{value:.{digits - 1}e}".split("e")
    exponent = int(power)
    if not -4 <= exponent < 7:
        return f"{_trim(mantissa)}×10{str(exponent).translate(_SUPERSCRIPTS)}"
    return _trim(f"{float(f'{mantissa}e{exponent}'):,.{max(digits - 1 - exponent, 0)}f}")


def with_unit(value: float | None, unit: str, digits: int = 3) -> str:
    return f"{number(value, digits)} {unit}".rstrip()


def percent(share: float | None, digits: int = 3) -> str:
    return MISSING if share is None or math.isnan(share) else f"{number(100 * share, digits)}%"


def life_name(probability: float) -> str:
    """'B10 life' for 0.1, and 'median life' for 0.5."""
    return "median life" if probability == 0.5 else f"B{100 * probability:.6g} life"


def capitalised(text: str) -> str:
    """With a capital, unless it starts with a symbol, as 'k' and 'x = 2' do."""
    return text if len(text) == 1 or text.split(" ")[1:2] == ["="] else text[:1].upper() + text[1:]


def heading(quantity: str, unit: str) -> str:
    """'Time (h)', for a column or an axis."""
    return f"{quantity} ({unit})" if unit else quantity


def subscript(index: int) -> str:
    return str(index).translate(_SUBSCRIPTS)


def chance(share: float) -> str:
    """Roughly, and never as impossible or certain."""
    return "under 0.1%" if share < 0.001 else "over 99%" if share > 0.995 else percent(share, 2)


def listing(words: Iterable[str], most: int | None = None) -> str:
    """'a, b and c', or beyond `most` of them, 'a, b and 5 more'."""
    names = list(words)
    if most is not None and len(names) > most:
        names[most:] = [f"{len(names) - most:,} more"]
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def _trim(text: str) -> str:
    return text.rstrip("0").rstrip(".") if "." in text else text

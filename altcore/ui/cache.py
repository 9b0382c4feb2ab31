"""A bounded cache for results, shared by all sessions."""

from collections.abc import Callable
from functools import wraps
from typing import ParamSpec, TypeVar, cast

import streamlit as st

from altcore.lifedata import LifeData
from altcore.model.profiles import units_on
from altcore.study import Study

P = ParamSpec("P")
R = TypeVar("R")

_LIFETIME_SECONDS = 3600
# A fit keeps about 100 bytes a row, so large studies get a few places of their own.
_LARGE_ROWS = 10_000
_LARGE_ENTRIES = 6


def cached(entries: int = 32, spinner: str | None = None) -> Callable[[Callable[P, R]], Callable[P, R]]:
    """Remember a pure function's latest results, as in `@cached()` or `@cached(8, "Resampling…")`.

    The key is each study's fingerprint with the other arguments, which should be plain values; an argument whose
    name starts with an underscore is left out. The result is shared and never copied, so nobody may change it. That
    holds for a cached figure too. An error is not remembered.
    """

    def remembering(function: Callable[P, R], most: int) -> Callable[P, R]:
        remember = st.cache_resource(
            max_entries=most,
            ttl=_LIFETIME_SECONDS,
            show_spinner=spinner or False,
            hash_funcs={Study: lambda study: study.fingerprint, LifeData: lambda data: data.digest},
        )
        return cast(Callable[P, R], remember(function))

    def decorate(function: Callable[P, R]) -> Callable[P, R]:
        @wraps(function)
        def twin(*args: P.args, **keywords: P.kwargs) -> R:
            return function(*args, **keywords)

        # Streamlit tells caches apart by name.
        twin.__qualname__ += "_large"
        usual, large = remembering(function, entries), remembering(twin, min(entries, _LARGE_ENTRIES))

        @wraps(function)
        def recall(*args: P.args, **keywords: P.kwargs) -> R:
            return (large if any(map(_is_large, (*args, *keywords.values()))) else usual)(*args, **keywords)

        return recall

    return decorate


def _is_large(argument: object) -> bool:
    """By its rows or, if it has no data, by those of a sample from it."""
    if not isinstance(argument, Study):
        return False
    if argument.data is not None:
        return len(argument.data.time) > _LARGE_ROWS
    return units_on(argument.profiles) > _LARGE_ROWS

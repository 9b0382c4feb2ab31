"""What the parts of an analysis share: a memory for each fit, and a way to say that something does not apply."""

from collections.abc import Callable, Hashable
from functools import wraps
from typing import Concatenate, ParamSpec, TypeVar

from altcore.errors import StudyError
from altcore.inference.fitting import FitResult, batch_of
from altcore.model.working import WorkingModel
from altcore.results import Result

P = ParamSpec("P")
R = TypeVar("R")
F = TypeVar("F", bound=Result)

# More levels than this cannot be told apart in a chart, or given a parameter each in a test.
MAX_LEVELS = 24
_MEMORY_SIZE = 128


class NotApplicable(StudyError):
    """This design or verdict has no such answer or evidence. The message says why."""


def remembered(function: Callable[Concatenate[F, P], R]) -> Callable[Concatenate[F, P], R]:
    """Keep a function's immutable results on their fit, so that they go wherever it goes and last as long."""
    return _remembered_on(function, lambda result: result)


def remembered_for_any_target(
    function: Callable[Concatenate[FitResult, P], R],
) -> Callable[Concatenate[FitResult, P], R]:
    """For a function that reads neither the fit's target nor its confidence, so that a change of those keeps it."""
    return _remembered_on(function, batch_of)


def _remembered_on(
    function: Callable[Concatenate[F, P], R], keeper: Callable[[F], object]
) -> Callable[Concatenate[F, P], R]:
    name = f"{function.__module__}.{function.__name__}"

    @wraps(function)
    def recall(result: F, /, *args: P.args, **keywords: P.kwargs) -> R:
        memory: dict[Hashable, R] = vars(keeper(result)).setdefault(name, {})
        key = (args, tuple(keywords.items()))
        value = memory.get(key)
        if value is None:
            if len(memory) >= _MEMORY_SIZE:
                memory.clear()
            value = memory[key] = function(result, *args, **keywords)
        return value

    return recall


def working_of(result: FitResult) -> WorkingModel:
    return batch_of(result).likelihood.working


def require_estimate(result: FitResult) -> None:
    if not result.estimated:
        raise NotApplicable("This needs a fitted model, and these data give no estimate.")

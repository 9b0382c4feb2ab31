"""What a paper is made of: the values that a reader may change, and views that turn them into tables."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import product
from numbers import Integral, Real
from typing import TypeAlias

from altcore.errors import require, unknown
from altcore.simulation.grid import Setting
from altcore.simulation.measures import Measure
from altcore.simulation.results import Row
from altcore.simulation.runner import Simulation
from altcore.study import Study
from altcore.table import Table

# A paper's symbols, each as a function of the engine's parameters.
Notation: TypeAlias = Mapping[str, Measure]

PRINTED = "printed"


@dataclass(frozen=True)
class Input:
    """A value that a reader may change, within limits."""

    name: str
    label: str
    default: float
    low: float
    high: float
    step: float
    view: str = ""  # the view that has it as a slider; otherwise it is among the paper's settings


@dataclass(frozen=True)
class Request:
    """Everything that a view depends on. `request["tau"]` is an input, and `choice` has an index for each choice."""

    values: tuple[tuple[str, float], ...]
    seed: int = 1
    choice: tuple[int, ...] = ()

    def __getitem__(self, name: str) -> float:
        return dict(self.values)[name]

    def with_value(self, name: str, value: float) -> "Request":
        return replace(self, values=tuple((dict(self.values) | {name: value}).items()))


@dataclass(frozen=True)
class Exhibit:
    """Tables from one computation, and the `study` that opens them in the workbench.

    `tables` gets the simulated rows of `settings`: all of them, or the first few while a run goes on.
    """

    study: Study
    tables: Callable[[Sequence[Row]], Sequence[Table]]
    settings: tuple[Setting, ...] = ()
    notation: Notation = field(default_factory=dict)
    quick: int = 0  # the replications that a reader need not wait for
    comparisons: tuple[Table, ...] = ()  # further printed figures beside ours, which follow the tables
    tests_stress: bool = False  # the tables read the test of stress, which costs a second fit of every sample

    @classmethod
    def of(cls, study: Study, *tables: Table) -> "Exhibit":
        """One that needs no replications."""
        return cls(study, lambda _: tables)

    def simulation(self, replications: int, seed: int, part: slice = slice(None)) -> Simulation:
        repeated = (setting.repeated(replications=replications, seed=seed) for setting in self.settings[part])
        return Simulation(
            repeated, self.notation, profile_unasked=False, tests_stress=self.tests_stress, asymptotic=False
        )


@dataclass(frozen=True)
class View:
    """One tab of a paper. Each combination of its `choices` is an exhibit."""

    name: str
    label: str
    build: Callable[[Request], Exhibit]
    choices: Mapping[str, Sequence[str]] = field(default_factory=dict)
    sampled: bool = False  # it rests on one random sample

    def combinations(self) -> Iterator[tuple[int, ...]]:
        return product(*(range(len(options)) for options in self.choices.values()))

    def exhibit_name(self, choice: Sequence[int]) -> str:
        """Such as 'tables.2'."""
        return ".".join([self.name, *(str(index + 1) for index in choice)])


@dataclass(frozen=True)
class Paper:
    number: int
    label: str
    authors: str  # with the year
    reference: str  # the title, and where it appeared
    answer: str
    question: str
    model: str
    formulas: tuple[str, ...]  # LaTeX
    assumed: str  # what the paper leaves open, and what we take for it
    differences: tuple[str, ...]
    things_to_try: tuple[str, ...]
    replications: int | None  # of its simulation tables, if it has any
    inputs: tuple[Input, ...]
    study: Callable[[Request], Study]  # its leading setting
    views: tuple[View, ...]

    @property
    def citation(self) -> str:
        return f"{self.authors}. {self.reference}"

    def view(self, name: str) -> View:
        return next(view for view in self.views if view.name == name)

    def request(self, values: Mapping[str, float] | None = None, seed: int = 1) -> Request:
        """The paper's own setting, with some values changed."""
        inputs, given = {entry.name: entry for entry in self.inputs}, values or {}
        require(isinstance(seed, Integral) and seed >= 0, f"The seed must be a whole number from 0, not {seed}.")
        for name, value in given.items():
            if name not in inputs:
                raise unknown(f"value for paper {self.number}:", name, inputs)
            low, high = inputs[name].low, inputs[name].high
            within = isinstance(value, Real) and low <= value <= high
            require(within, f"In paper {self.number}, {name} must be from {low:g} to {high:g}, not {value!r}.")
        return Request(
            tuple((name, float(given.get(name, entry.default))) for name, entry in inputs.items()), int(seed)
        )

    def exhibit(self, view: View, request: Request) -> Exhibit:
        """Printed figures are only ever set beside ours at the paper's own values."""
        return view.build(self.request(seed=request.seed) if view.name == PRINTED else request)

"""A study's model and stop rule, ready to judge any number of designs."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from altcore.arrays import Floats
from altcore.inference import quantities
from altcore.model.information import NODES, hazard_at, time_at
from altcore.model.observation import StopRule
from altcore.model.profiles import units_on
from altcore.model.schedule import Schedule
from altcore.model.working import BLOCK, WorkingModel
from altcore.planning.criteria import Estimands, Precision
from altcore.planning.designs import Designs
from altcore.planning.implied_stop import with_implied_stop
from altcore.results import lazy
from altcore.study import Study

# A test with no stop keeps within a stress limit if it is this likely that all units fail before they reach it.
SURELY = 0.99


class Evaluator:
    """Each profile of each design becomes one profile of a schedule, so that the model sees them all in one call."""

    def __init__(self, study: Study) -> None:
        study = with_implied_stop(study)
        self.study, self.model = study, study.planned_model()
        self.profiles = self.model.profiles
        self.units = units_on(self.profiles)
        self.end = study.stop.horizon
        self.given = Designs.of(study, self.profiles)

    @lazy
    def estimands(self) -> Estimands:
        working, coords = self.model.working, self.model.coords
        with np.errstate(all="ignore"):
            jacobian = quantities.reported(working, coords)[1][:, working.free, 0]
            target = quantities.log_life(working, self.study.probability).jet(coords)
            return Estimands(target.grad[working.free, 0], jacobian, float(np.exp(target.value[0])))

    @lazy
    def given_precision(self) -> Precision:
        return self.precision(self.given)

    def precision(self, designs: Designs, stop: StopRule | None = None, ends: Floats | None = None) -> Precision:
        """Under the study's stop rule, unless another is given. With exact times, `ends` cuts each design short."""
        stop = stop or self.study.stop
        units, free = designs.shares.ravel() * self.units, self.model.working.free
        edges = self.piece_edges(designs)
        edges = (edges if ends is None else np.minimum(edges, ends[:, None, None])).reshape(len(units), -1)
        nodes = (edges.shape[1] - 1) * (len(stop.inspections or ()) or len(NODES))
        # Designs of several profiles have many in common. Only under Type II does a profile depend on its units.
        distinct, kept, place = designs.distinct_profiles(edges[:, -1], *[units] * bool(stop.failures))
        with np.errstate(all="ignore"):
            blocks = [
                stop.information(working, self.model.coords, edges[kept[rows]], units[kept[rows]])
                for working, rows in self._blocks(distinct, nodes)
            ]
        information, chances = (np.concatenate(parts)[place] for parts in zip(*blocks, strict=True))
        information = information[:, free][:, :, free].reshape(*designs.shares.shape, free.sum(), free.sum())
        shares = designs.shares[..., None, None]
        total = np.where(shares > 0, shares * information, 0).sum(axis=1)
        return Precision(total, chances.reshape(*designs.shares.shape, -1), self.estimands)

    def piece_edges(self, designs: Designs) -> Floats:
        """The times (design, profile, piece + 1) that bound a test's pieces: its segments, then any tampered time."""
        column = np.ones((*designs.shares.shape, 1))
        clock = designs.tampered_at[:, None, None] * column
        tampered = [clock] if self.model.working.tampered else []
        return np.concatenate([np.minimum(designs.starts, clock), *tampered, np.inf * column], axis=-1)

    def stop_times(self, designs: Designs) -> Floats:
        """When each (design, profile) stops, counting Type II as its quantile; infinity if all must fail."""
        stop = self.study.stop
        return stop.stop_after(self.time_at(designs, stop.last_hazard(designs.shares * self.units)))

    def overshoot(self, designs: Designs, profiles: slice = slice(None)) -> Floats:
        """How far (design, stress) these profiles go past each limit, as a share of its distance from use.

        It is negative within the limit, and minus infinity for a stress that has none.
        """
        stresses = self.study.stresses
        ends = designs.segment_ends(self._latest_stop(designs), self.model.values.get("factor", 1.0))
        met = np.concatenate([np.where(np.isnan(ends), np.nan, designs.levels), ends], axis=2)[:, profiles]
        limit = np.array([np.nan if stress.limit is None else stress.limit for stress in stresses])
        room = limit - [stress.use for stress in stresses]
        past = (met - limit) / np.where(room == 0, 1, room)
        return np.asarray(np.fmax.reduce(past, axis=(1, 2), initial=-np.inf))

    def _latest_stop(self, designs: Designs) -> Floats:
        """As `stop_times`; but where all must fail, the time by which they very probably have."""
        hazard = self.study.stop.last_hazard(designs.shares * self.units)
        if self.study.stop.end is None:
            all_failed = -np.log(-np.expm1(np.log(SURELY) / np.maximum(designs.shares * self.units, 1)))
            hazard = np.where(np.isfinite(hazard), hazard, all_failed)
        return self.study.stop.stop_after(self.time_at(designs, hazard))

    def hazard_at(self, designs: Designs, time: Floats) -> Floats:
        """The cumulative hazard at times (design, profile, ...)."""
        return self._for_each(designs, time, hazard_at)

    def time_at(self, designs: Designs, hazard: Floats) -> Floats:
        """When cumulative hazards (design, profile, ...) are reached; infinity if never."""
        return self._for_each(designs, hazard, time_at)

    def _for_each(
        self, designs: Designs, given: Floats, function: Callable[[WorkingModel, Floats, Floats], Floats]
    ) -> Floats:
        flat = given.reshape(designs.shares.size, -1)
        blocks = self._blocks(designs, flat.shape[1] + designs.starts.shape[2])
        with np.errstate(all="ignore"):
            parts = [function(working, self.model.coords, flat[rows]) for working, rows in blocks]
        return np.concatenate(parts).reshape(given.shape)

    def _blocks(self, designs: Designs, nodes: int) -> Iterator[tuple[WorkingModel, slice]]:
        """The designs' profiles in groups that fit the cache, when each is read this many times."""
        working, count, designs = self.model.working, designs.shares.size, designs.compact()
        starts = designs.starts.reshape(count, -1)
        levels, slopes = (
            np.moveaxis(part.reshape(*starts.shape, part.shape[-1]), -1, 0) for part in (designs.levels, designs.slopes)
        )
        tampered_at = np.repeat(designs.tampered_at, designs.shares.shape[1])
        height = max(BLOCK // (nodes * min(working.cost, 8)), 1)
        for first in range(0, count, height):
            rows = slice(first, first + height)
            clock = tampered_at[rows] if working.tampered else None
            schedule = Schedule.of_arrays(self.study.predictor, starts[rows], levels[:, rows], slopes[:, rows], clock)
            schedule = replace(schedule, centre=working.schedule.centre, basis=working.schedule.basis)
            yield WorkingModel(self.study.model, schedule), rows

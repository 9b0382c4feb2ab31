"""Fit every sample of a batch, and give each its verdict."""

from dataclasses import dataclass

import numpy as np

from altcore.arrays import Floats, Ints, Mask
from altcore.inference import starts
from altcore.inference.constrained import whole_region
from altcore.inference.likelihood import Likelihood
from altcore.inference.newton import Ending, Region, SearchResult, maximise
from altcore.inference.quantities import Quantity, reported
from altcore.inference.tolerances import (
    DISTINCT,
    FAILURES_PER_PARAMETER,
    SHARP_SE,
    TIE,
)
from altcore.inference.trust_region import restricted, solve
from altcore.inference.verdicts import Status, verdicts
from altcore.results import lazy

# Precise enough for a simulation: estimates to about 1e-8, standard errors to about 1e-4 of themselves.
BATCH_TOLERANCE = 1e-4


@dataclass(frozen=True, eq=False)
class BatchFit:
    """Arrays end in the sample. `coords` is where the search ended; it is an estimate only where `estimated`."""

    likelihood: Likelihood
    coords: Floats  # (coordinate, sample)
    log_likelihood: Floats
    hess: Floats
    status: Ints
    start: Floats  # the first start
    searches: SearchResult  # where every start led: arrays end in (start, sample), and unused ones have value −∞

    @property
    def converged(self) -> Mask:
        return np.asarray(self.status == Status.CONVERGED)

    @property
    def estimated(self) -> Mask:
        """Converged, or on a boundary that is itself a model."""
        return np.asarray(self.status <= Status.BOUNDARY)

    @lazy
    def on_bound(self) -> Mask:
        """(coordinate, sample)."""
        return whole_region(self.likelihood.working).on_bound(self.coords)

    @lazy
    def covariance(self) -> Floats:
        """The inverse observed information in working coordinates; zero for one that is fixed or on a bound."""
        return _covariance(self.hess, ~self.likelihood.working.free[:, None] | self.on_bound)

    @lazy
    def doubtful(self) -> Mask:
        """Which samples might have several maxima."""
        return np.asarray(np.isfinite(self.searches.value[1:]).any(axis=0))

    def estimate(self, quantity: Quantity) -> tuple[Floats, Floats]:
        """A quantity's estimate and standard error on its working scale; NaN where the verdict gives none.

        A boundary fit has no standard errors, and an infinite estimate of what its limit leaves undefined.
        """
        with np.errstate(all="ignore"):
            jet = quantity.jet(self.coords)
            variance = np.einsum("ir,ijr,jr->r", jet.grad, self.covariance, jet.grad)
            return np.where(self.estimated, jet.value, np.nan), np.where(self.converged, np.sqrt(variance), np.nan)

    def parameters(self) -> tuple[Floats, Floats]:
        """The estimates (parameter, sample) and their covariance as reported; NaN where the verdict gives none."""
        with np.errstate(all="ignore"):
            values, jacobian = reported(self.likelihood.working, self.coords)
            covariance = np.einsum("air,bir->abr", np.einsum("ajr,jir->air", jacobian, self.covariance), jacobian)
        return np.where(self.estimated & np.isfinite(values), values, np.nan), np.where(
            self.converged, covariance, np.nan
        )

    def take(self, rows: Ints) -> "BatchFit":
        arrays = (self.coords, self.log_likelihood, self.hess, self.status, self.start)
        coords, value, hess, status, start = (part[..., rows] for part in arrays)
        return BatchFit(self.likelihood.take(rows), coords, value, hess, status, start, self.searches.take(rows))


def fit_batch(likelihood: Likelihood, tolerance: float = BATCH_TOLERANCE, *, thorough: bool = True) -> BatchFit:
    """`thorough` also looks for other maxima beside a first one that is merely broad or rests on few failures."""
    region = whole_region(likelihood.working)
    with np.errstate(all="ignore"):
        start = starts.exponential_start(likelihood)
        best = maximise(likelihood, start, region, tolerance)
        searches = SearchResult(*(part[..., None, :] for part in best))
        doubtful = np.flatnonzero(_doubtful(likelihood, best, region, thorough))
        if len(doubtful):
            searches = _search_again(likelihood, searches, start, doubtful, region, tolerance)
            best = _best(searches, region)
        status = verdicts(likelihood, best, start, region)
        lower, upper = (limit[:, None] for limit in region.bounds)
        snapped = np.where(np.abs(best.coords - lower) < np.abs(best.coords - upper), lower, upper)
        coords = np.where(region.on_bound(best.coords), snapped, best.coords)
    return BatchFit(likelihood, coords, best.value, best.hess, status, start, searches)


def _covariance(hess: Floats, held: Mask) -> Floats:
    identity = np.eye(len(hess))[..., None].repeat(hess.shape[-1], axis=-1)
    with np.errstate(all="ignore"):
        inverse = solve(restricted(-hess, held), identity)[0]
    return np.where(held[:, None] | held[None], 0, inverse)


def _doubtful(likelihood: Likelihood, first: SearchResult, region: Region, thorough: bool) -> Mask:
    """A second maximum is worth looking for unless theory rules it out, or the first is sharp and well supported."""
    if starts.has_one_maximum(likelihood):
        return np.asarray(first.ending == Ending.GAVE_UP)
    working = likelihood.working
    if working.tampered and working.schedule.size:
        # A single fit goes on to use the other ends, for its bounds and its explanation.
        settled: Mask = starts.concave_on_first_ramp(likelihood) & (first.ending == Ending.FLAT)
        return ~settled | (likelihood.samples == 1)
    if not thorough:
        return np.asarray(first.ending != Ending.PEAK)
    variance = _covariance(first.hess, ~region.free[:, None] | region.on_bound(first.coords)).diagonal()
    sharp = variance[:, 1:].max(axis=1, initial=0) < SHARP_SE**2
    return np.asarray(
        (first.ending != Ending.PEAK) | ~sharp | (likelihood.failures < FAILURES_PER_PARAMETER * region.free.sum())
    )


def _search_again(
    likelihood: Likelihood, first: SearchResult, start: Floats, rows: Ints, region: Region, tolerance: float
) -> SearchResult:
    doubtful = likelihood.take(rows)
    more = starts.scattered_starts(doubtful, start[:, rows], sparing=likelihood.samples > 1)
    size, tries, count = more.shape
    samples = np.tile(np.arange(count), tries)
    peaks = SearchResult(*(part[..., 0, rows[samples]] for part in first))
    # Not finding the first peak again spares a third of a batch's work. One sample would gain nothing by it.
    known = np.where(peaks.ending == Ending.PEAK, peaks.coords, np.nan) if likelihood.samples > 1 else None
    found = maximise(doubtful.take(samples), more.reshape(size, -1), region, tolerance, known=known)
    joined = np.flatnonzero(found.ending == Ending.JOINED)
    found.put(joined, peaks.take(joined))
    searches = SearchResult(*(part.repeat(tries + 1, axis=-2) for part in first))
    searches.value[1:] = -np.inf
    for part, new in zip(searches, found, strict=True):
        part[..., 1:, rows] = new.reshape(*new.shape[:-1], tries, count)
    return searches


def _best(searches: SearchResult, region: Region) -> SearchResult:
    """The highest search. At one height a peak beats a stalled search beside it, but not a ridge far from it."""
    samples = np.arange(searches.value.shape[1])
    is_peak = searches.ending == Ending.PEAK
    peak = np.where(is_peak, searches.value, -np.inf).argmax(axis=0)
    apart = np.abs(searches.coords - searches.coords[:, None, peak, samples]).max(axis=0) > DISTINCT
    bonus = np.where(is_peak, TIE, np.where(apart & (searches.ending != Ending.GAVE_UP), 2 * TIE, 0))
    # The margin keeps the first of equal peaks, whatever the rounding.
    bonus[0] += TIE / 10
    choice = (searches.value + bonus).argmax(axis=0)
    return SearchResult(*(part[..., choice, samples] for part in searches))

"""Many candidate designs at once, as arrays."""

from dataclasses import dataclass, replace

import numpy as np

from altcore.arrays import Floats, Ints, Mask
from altcore.frozen import FrozenDict
from altcore.model.schedule import profile_arrays
from altcore.model.stresses import Profile
from altcore.study import Study


@dataclass(frozen=True, eq=False)
class Designs:
    """Stresses are in the user's units. A step may have no length, and one that never starts starts at infinity."""

    starts: Floats  # (design, profile, segment)
    levels: Floats  # (design, profile, segment, stress)
    slopes: Floats
    shares: Floats  # (design, profile), of the units
    tampered_at: Floats  # (design,); infinity if the clock is never tampered

    @classmethod
    def of(cls, study: Study, profiles: tuple[Profile, ...]) -> "Designs":
        """The one design that these profiles make."""
        starts, *tables = profile_arrays(study.stresses, profiles)
        levels, slopes = (np.moveaxis(table, 0, -1)[None] for table in tables)
        units = np.array([[profile.units or 0 for profile in profiles]], dtype=float)
        return cls(
            starts[None], levels, slopes, units / units.sum(), np.array([study.model.tampered_at or np.inf], float)
        )

    def levels_of(self, study: Study, row: int, steps: Mask | slice) -> list[FrozenDict[str, tuple[float, ...]]]:
        """The levels and the slopes, by stress, of some steps of one profile of the first design."""
        tables = (table[0, row, steps].T.tolist() for table in (self.levels, self.slopes))
        return [FrozenDict(zip(study.use, map(tuple, table), strict=True)) for table in tables]

    def __len__(self) -> int:
        return len(self.starts)

    def take(self, rows: Ints | Mask | slice) -> "Designs":
        return Designs(*(part[rows] for part in vars(self).values()))

    def repeated(self, count: int) -> "Designs":
        """Copies of the first design, which the caller may write into."""
        return self.take(np.zeros(count, dtype=np.intp))

    def at_constant(self, levels: Floats, shares: Floats) -> "Designs":
        """Designs of constant levels (design, profile, stress), on the first design's clock."""
        table = levels[:, :, None]
        return Designs(np.zeros(table.shape[:3]), table, table * 0, shares, np.repeat(self.tampered_at[0], len(table)))

    def opening(self, segments: int) -> "Designs":
        """The first few segments, the last of them going on for ever."""
        return replace(self, **{key: getattr(self, key)[:, :, :segments] for key in ("starts", "levels", "slopes")})

    def distinct_profiles(self, *marks: Floats) -> tuple["Designs", Ints, Ints]:
        """Each profile once, as a design of its own; the flat index of each; and which of them every profile is.

        Profiles that differ in one of the flat `marks` are kept apart.
        """
        count, width = self.shares.size, self.shares.shape[1]
        if width == 1 or len(self) == 1:
            return self, np.arange(count), np.arange(count)
        parts = [part.reshape(count, 1, *part.shape[2:]) for part in (self.starts, self.levels, self.slopes)]
        clock = self.tampered_at.repeat(width)
        table = np.column_stack([*(part.reshape(count, part[0].size) for part in parts), clock, *marks])
        # As bytes, rows sort many times faster than with `axis=0`.
        rows = np.ascontiguousarray(table).view(f"V{table[0].nbytes}")[:, 0]
        _, kept, place = np.unique(rows, return_index=True, return_inverse=True)
        return Designs(parts[0], parts[1], parts[2], np.ones((count, 1)), clock).take(kept), kept, place

    def stretched(self, multiples: Floats) -> "Designs":
        """The first design with all its times multiplied by each of these. A ramp reaches the same levels."""
        same, each = self.repeated(len(multiples)), multiples[:, None, None]
        starts, slopes = same.starts * each, same.slopes / each[..., None]
        return replace(same, starts=starts, slopes=slopes, tampered_at=same.tampered_at * multiples)

    def compact(self) -> "Designs":
        """The same designs without their steps of no length, as a schedule needs them."""
        empty = (self.starts[..., :-1] == self.starts[..., 1:]) & (self.starts[..., 1:] < np.inf)
        if not empty.any():
            return self
        empty = np.concatenate([empty, np.zeros((*empty.shape[:2], 1), dtype=bool)], axis=-1)
        order = np.argsort(empty, axis=-1, kind="stable")
        levels, slopes = (np.take_along_axis(part, order[..., None], axis=2) for part in (self.levels, self.slopes))
        starts = np.take_along_axis(np.where(empty, np.inf, self.starts), order, axis=2)
        return replace(self, starts=starts, levels=levels, slopes=slopes)

    def segment_ends(self, stop: Floats, factor: float) -> Floats:
        """The stress (design, profile, segment, stress) as each segment ends, if the profiles stop at these times.

        It is NaN for a segment that is never run.
        """
        tampered_at = self.tampered_at[:, None]
        with np.errstate(invalid="ignore"):
            clock = np.where(stop > tampered_at, tampered_at + factor * (stop - tampered_at), stop)[..., None]
            ends = np.minimum(np.concatenate([self.starts[..., 1:], clock], axis=-1), clock)
            length = (ends - self.starts)[..., None]
            return np.where(length > 0, self.levels + np.where(self.slopes == 0, 0, self.slopes * length), np.nan)

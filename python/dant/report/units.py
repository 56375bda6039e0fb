"""An instance's times, distances and loads as dispatchers and drivers read them."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from functools import cached_property

from dant.model.fleet import Window, merged_windows
from dant.model.instance import Instance
from dant.phrasing import number, time_text

# A time in seconds between these bounds is a Unix timestamp, and not counted from midnight.
_TIMESTAMPS = 1e8, 1e11


class Units:
    def __init__(self, instance: Instance) -> None:
        self._instance, reading = instance, instance.reading
        on_globe = instance.metric == "great_circle"
        matrices = instance._costs, instance._distances, instance._profiles or None
        # The km in one unit of distance and the minutes in one unit of time, or None if unknown.
        self.km = reading._km or (1.0 if on_globe and all(m is None for m in matrices) else None)
        self.minutes = 1 / 60 if reading.in_seconds else 1.0 if instance.clock_times else None
        self.days = instance._days

    def moment(self, time: float, dated: str = "%d %b %H:%M UTC") -> str:
        """Formats a point in time. `dated` is the strftime format for a timestamp."""
        if self._is_timestamp(time):
            return dt.datetime.fromtimestamp(time + 30, dt.UTC).strftime(dated)
        if self.minutes and math.isfinite(time):
            return self.days.moment(round(time, 9) * self.minutes)
        return self.length(time)

    def is_on_clock(self, time: float) -> bool:
        """Whether the time counts from the first day's midnight."""
        return bool(self.minutes) and not self._is_timestamp(time)

    def _is_timestamp(self, time: float) -> bool:
        return self._instance.reading.in_seconds and _TIMESTAMPS[0] < time < _TIMESTAMPS[1]

    def length(self, time: float) -> str:
        if not math.isfinite(time):
            return ""
        time = round(time, 9) + 0.0  # Never -0.
        return time_text(time * (self.minutes or 1), as_clock=bool(self.minutes))

    def hours(self, time: float) -> str:
        """Formats a duration as "2 h 05 min", which cannot be taken for a time of day."""
        if not self.minutes:
            return self.length(time)
        hours, minutes = divmod(round(time * self.minutes), 60)
        return f"{hours:,} h {minutes:02} min" if hours else f"{minutes} min"

    def excess(self, time: float) -> str:
        """Formats lateness or overtime as `hours` does, but so that a little is not none."""
        return "under 1 min" if 0 < time * (self.minutes or 0) <= 0.5 else self.hours(time)

    def distance(self, distance: float) -> str:
        return f"{distance * self.km:,.1f} km" if self.km else number(distance)

    def window(self, start: float, end: float) -> str:
        if self.minutes and end < math.inf and self.is_on_clock(start) and self.is_on_clock(end):
            return self.days.window(round(start, 9) * self.minutes, round(end, 9) * self.minutes)
        if end < math.inf:
            return f"{self.moment(start)} to {self.moment(end)}"
        return f"from {self.moment(start)}" if start else ""

    def windows(self, node: int) -> str:
        return ", ".join(self.window(*window) for window in self.windows_of(node))

    def windows_of(self, node: int) -> tuple[Window, ...]:
        return merged_windows(self._windows[node]) if self._windows else ()

    def load(self, amounts: Sequence[float]) -> str:
        """Formats a load, without the kinds whose amount is 0."""
        names = self._instance.load_names
        units = self._instance.reading._load_units or [""] * len(names)
        return ", ".join(
            _of(rounded, unit) if unit else f"{name} " * (len(names) > 1) + number(rounded)
            for amount, name, unit in zip(amounts, names, units, strict=False)
            if (rounded := round(amount, 9))
        )

    @cached_property
    def _windows(self) -> list[list[list[float]]]:
        windows = self._instance.time_windows
        return [] if windows is None else list(windows.reshape(len(windows), -1, 2).tolist())


def _of(amount: float, unit: str) -> str:
    return f"{number(amount)} {re.sub('(?<=x)es$|s$', '', unit) if amount == 1 else unit}"

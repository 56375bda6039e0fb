"""What the times in all tables of an instance have in common."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from dant.phrasing import clock, quoted
from dant.tables.headings.table import Table
from dant.tables.values import dates
from dant.tables.values.bare_times import Style
from dant.tables.values.dates import Day


@dataclass
class Calendar:
    # Whether the instance's times are minutes, so that plain numbers may be times of day.
    in_minutes: bool
    # The ordinal of the day from whose midnight the times count; 0 until a date is seen.
    first_day: int = 0
    # Whether the user chose that day.
    chosen: bool = False
    month_first: bool | None = None
    # The time zone, in minutes ahead of UTC. Times in another zone are converted to it.
    offset: float | None = None
    # How the first plain numbers were read.
    style: Style | None = None
    has_clock_times: bool = False
    # Whether some plain numbers were too large to be minutes.
    has_long_numbers: bool = False
    notes: list[str] = field(default_factory=list)

    def ordinal(self, day: Day) -> int:
        return day.month_first if self.month_first else day.day_first

    def settle_order(self, table: Table, days: Mapping[str, Sequence[Day]]) -> str | None:
        """Decides whether dates have the day or the month first, from the `days` of some roles.
        Returns a warning if that is a guess."""
        orders = dates.possible_orders(day for role_days in days.values() for day in role_days)
        stated = [dates.order_in_heading(table.label(role)) for role in days]
        if self.month_first is None:
            self.month_first = next((order for order in stated if order is not None), None)
        if self.month_first is not None or not any(
            a != b for role_days in days.values() for a, b in role_days
        ):
            return None
        self.month_first = orders == [True]
        if len(orders) < 2:
            return None
        role, day = next((r, day) for r, found in days.items() for day in found if day[0] != day[1])
        ways = [
            table.option(f"{role} ({form})", table.columns[role]) for form in ("dd/mm", "mm/dd")
        ]
        return (
            f"the dates in the column {quoted(table.heading(role))} are read with the day first,"
            f" as {dates.shown(day.day_first)} and not {dates.shown(day.month_first)}; settle it"
            f" with {ways[0]} or {ways[1]}"
        )

    def settle_offset(self, offsets: Iterable[float | None]) -> None:
        known = [offset for offset in offsets if offset is not None]
        if known and self.offset is None:
            # UTC is seldom the time on the planner's own clock.
            self.offset = next(filter(None, known), 0.0)
            self.notes.append(f"in UTC{'+' * (self.offset >= 0)}{clock(self.offset)}")

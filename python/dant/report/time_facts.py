"""What the summaries say of late stops, overtime, rests and unpaid waiting."""

import math

import numpy as np

from dant.model.plan import Plan
from dant.phrasing import counted
from dant.report.delays import late_stops, overtime
from dant.report.progress import other_calls
from dant.report.units import Units

# Waiting is long from this share of the time on duty,
_LONG_SHARE = 0.1
# and from this many minutes in all, where the unit of time is known.
_LONG_MINUTES = 30


def time_facts(plan: Plan) -> list[tuple[str, str]]:
    """A topic and a text for each of lateness, overtime and rests that the plan has."""
    units, facts = Units(plan.instance), []
    if late := late_stops(plan):
        node, most = max(late, key=lambda stop: stop[1])
        worst = f"{units.excess(most)} at {plan.instance.ids[node]}"
        total = units.excess(sum(amount for _, amount in late))
        many = f"{counted(len(late), 'stop')}, {total} in all, and at most {worst}"
        facts.append(("late", many if len(late) > 1 else f"1 stop, {worst}"))
    if (extra := overtime(plan)).any():
        routes = counted(int(np.count_nonzero(extra)), "route")
        facts.append(("overtime", f"{units.excess(extra.sum())} on {routes}"))
    if rests := [end - start for route in plan.rests for _, start, end in route]:
        routes = counted(sum(map(bool, plan.rests)), "route")
        facts.append(("rests", f"{len(rests):,} on {routes}, {units.hours(sum(rests))} in all"))
    return facts


def waiting_facts(plan: Plan, remedy: str) -> list[tuple[str, str]]:
    """One fact if vehicles wait long and their time has no price. `remedy` would give it one."""
    instance, report, units = plan.instance, plan._report, Units(plan.instance)
    vehicles = (instance.fleet[index] for index in plan.vehicle_types)
    routes = zip(vehicles, overtime(plan).tolist(), strict=True)
    if any(vehicle.duration_cost or (vehicle.overtime_cost and extra) for vehicle, extra in routes):
        return []
    on_duty = float((report.ends - report.leavings).sum())
    pauses = (pause for route in (*report.breaks, *report.rests) for pause in route)
    paused = math.fsum(end - start for _, start, end, _, on_route in pauses if on_route)
    waiting = on_duty - report.driving.sum() - (report.departures - report.starts).sum() - paused
    # Visits that failed, or whose stops the instance no longer has, were no waiting either.
    used = set(plan._vehicles)
    records = (r for r in (plan._past.routes if plan._past else ()) if r.vehicle in used)
    waiting -= sum(c.departure - c.start for record in records for _, c in other_calls(record))
    least = _LONG_MINUTES / units.minutes if units.minutes else 0
    if not on_duty or waiting < max(_LONG_SHARE * on_duty, least):
        return []
    amount = f"{units.hours(waiting)}, {waiting / on_duty:.0%} of the time on duty"
    return [("waiting", f"{amount}, and time has no price; {remedy} gives it one")]

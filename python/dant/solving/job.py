"""What every rank is told of a solve, and the way from the search's routes back to a plan."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from dant import _core
from dant.errors import InputError
from dant.model import limits
from dant.model.fields import used_features
from dant.model.findings import OMISSIONS
from dant.model.fleet import Numbering, fleet_size
from dant.model.instance import Instance
from dant.model.plan import Plan, checked
from dant.model.problem import Problem, native, problem_of
from dant.model.record import Record
from dant.model.report import PackedRoutes, pack, unpack
from dant.phrasing import listed
from dant.solving.assignment import FreeNumbers, former_vehicles, types_of_routes
from dant.solving.merged_fleet import MergedFleet
from dant.solving.replanning import Replanning
from dant.solving.settings import Settings
from dant.solving.stability import with_stability
from dant.solving.warm_start import FormerRoute, within_fleet

_MOST_RANKS_IN_ONE_GROUP = 4


@dataclass
class Job:
    instance: Instance
    settings: Settings
    groups: int | None
    threads: int | None
    replanning: Replanning | None = None
    # The routes to start from, if there are any, and the price of moving a stop off its route.
    former: list[FormerRoute] | None = None
    stability: float = 0.0
    # Whether those routes are the caller's, whose vehicles should keep them; and their record.
    keeps_vehicles: bool = False
    former_record: Record | None = None
    # A checkpoint's format, and the core's state in it.
    state: tuple[int, bytes] | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        if self.groups is not None:
            limits.require_count("parallel_subproblems", self.groups)
        self.settings.require_fit(self.instance.customers)
        size = fleet_size(self.instance.fleet, self.instance.max_vehicles)
        if self.settings.balance_idle and size is None:
            raise InputError(
                "--balance-idle shares the work among all vehicles, but there is no limit on their"
                " number; give --vehicles, or a count for every type"
            )
        if self.settings.preset == "paper" and (beyond := self._beyond_the_paper()):
            raise InputError(f"the paper preset has no {listed(beyond, 30)}; use the fast preset")
        self.former = self.former and within_fleet(self._stated_problem.fleet, self.former)

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def _stated_problem(self) -> Problem:
        return self.replanning.problem if self.replanning else problem_of(self.instance)

    @cached_property
    def problem(self) -> Problem:
        if self.stability and self.former:
            return with_stability(self._stated_problem, self.former, self.stability)
        return self._stated_problem

    @cached_property
    def native(self) -> _core.Instance:
        is_derived = self.replanning or self.stability
        return _core.Instance(self.problem) if is_derived else native(self.instance)

    @cached_property
    def fleet(self) -> MergedFleet:
        return MergedFleet(self.problem.fleet)

    @property
    def initial(self) -> PackedRoutes | None:
        if self.former is None:
            return None
        first = len(self._stated_problem.fleet)
        types = [first + at if self.stability else r.type for at, r in enumerate(self.former)]
        return pack([route.start for route in self.former], [self.fleet.of_type[t] for t in types])

    @property
    def has_choices_of_timing(self) -> bool:
        """Whether a route has many timetables to choose from, which makes it slow to check."""
        return self._has_choices_at_stops or self._depends_on_clock

    @property
    def is_very_slow_to_check(self) -> bool:
        """Whether the checker chooses windows, breaks and rests anew for many departures."""
        return self._has_choices_at_stops and self._depends_on_clock

    @property
    def _has_choices_at_stops(self) -> bool:
        problem = self.problem
        pauses = any(vehicle.breaks or vehicle.rest for vehicle in problem.fleet)
        return pauses or bool(problem.several_windows) or problem.max_ride_times is not None

    @property
    def _depends_on_clock(self) -> bool:
        problem = self.problem
        of_stops = problem.max_lateness is not None or problem.max_ride_times is not None
        return of_stops or bool(problem.traffic) or any(vehicle.rest for vehicle in problem.fleet)

    def group_count(self, ranks: int, *, counted: bool) -> int:
        """The number of groups of ranks, the paper's SP. Work passes from a slow rank to a fast one
        only within a group, so one group is the default. Several are better if all ranks work for
        the same time, or if groups spare many ranks their exchanges."""
        if self.settings.preset == "fast":
            return min(self.groups or (1 if counted else ranks), ranks)
        subproblems = self.settings.subproblems or 1
        usual = 1 if ranks <= _MOST_RANKS_IN_ONE_GROUP else math.gcd(ranks, subproblems)
        return min(self.groups or usual, ranks, subproblems)

    def plan_of(self, found: PackedRoutes, master: _core.Master) -> Plan:
        """The search's routes as a plan that has passed the checker."""
        plan = self._checked(found)
        if self._depends_on_clock and _broken_rules(plan):
            plan = self._checked(master.repair(found))
        if broken := _broken_rules(plan):
            raise RuntimeError(f"the search returned a plan that breaks a rule: {broken[0]}")
        return plan

    def _checked(self, found: PackedRoutes) -> Plan:
        routes, kinds = unpack(found)
        types = self.fleet.types(kinds)
        if self.replanning:
            plan = self.replanning.plan(routes, *self._vehicles(routes, types))
        elif self.keeps_vehicles:
            types, vehicles = self._vehicles(routes, types)
            order = sorted(range(len(routes)), key=vehicles.__getitem__)
            routes, types = [routes[at] for at in order], [types[at] for at in order]
            plan = checked(self.instance, routes, types, sorted(vehicles))
        else:
            order = sorted(range(len(routes)), key=types.__getitem__)
            plan = checked(self.instance, [routes[at] for at in order], [types[at] for at in order])
        return replace(plan, _former=self.former_record)

    def _vehicles(self, routes: list[list[int]], types: list[int]) -> tuple[list[int], list[int]]:
        """Each route's type in the stated problem, and its vehicle's number."""
        former, fleet = self.former or [], MergedFleet(self._stated_problem.fleet)
        stated = [*range(len(self._stated_problem.fleet)), *(route.type for route in former)]
        types = [stated[type_] for type_ in types]
        kept = former_vehicles(fleet, routes, types, former)
        types = types_of_routes(fleet, types, kept)

        taken = {route.vehicle for route in kept.values()}
        idle = [route for route in former if route.vehicle not in taken]
        taken |= self.replanning.taken_numbers if self.replanning else set()
        free = FreeNumbers(Numbering(self.instance.fleet, self.instance.customers), idle, taken)
        vehicles = []
        for index, type_ in enumerate(types):
            single = self.replanning.vehicle_of(type_) if self.replanning else None
            vehicles.append(single or (kept[index].vehicle if index in kept else free.take(type_)))
        return types, vehicles

    def _beyond_the_paper(self) -> list[str]:
        if self.replanning:
            return ["re-planning"]
        problem = self._stated_problem
        found = ["several depots"] * (problem.depots > 1)
        found += ["stability"] * (self.stability > 0)
        found += ["balance"] * (self.settings.balance > 0)
        found += ["aim of the fewest vehicles"] * self.settings.fewest_vehicles
        found += used_features([problem]) + used_features(problem.fleet)
        return list(dict.fromkeys(found))


def _broken_rules(plan: Plan) -> list[str]:
    """A plan's violations, other than the stops that it leaves out."""
    findings = enumerate(plan._report.findings)
    return [plan.violations[at] for at, finding in findings if finding.rule not in OMISSIONS]

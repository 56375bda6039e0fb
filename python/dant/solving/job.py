"""What every rank is told of a solve, and the way from the search's routes back to a plan."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from dant import _core
from dant.errors import InputError
from dant.model import limits
from dant.model.fields import used_features
from dant.model.findings import OMISSIONS
from dant.model.fleet import fleet_size
from dant.model.instance import Instance
from dant.model.plan import Plan, check, checked
from dant.model.problem import Problem, native, problem_of
from dant.model.report import PackedRoutes, unpack
from dant.phrasing import listed
from dant.solving.merged_fleet import MergedFleet
from dant.solving.replanning import Replanning
from dant.solving.settings import Settings
from dant.solving.warm_start import starting_plan, starting_routes

_MOST_RANKS_IN_ONE_GROUP = 4


@dataclass
class Job:
    instance: Instance
    settings: Settings
    groups: int | None
    threads: int | None
    replanning: Replanning | None = None
    initial: PackedRoutes | None = None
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
        if self.replanning:
            self.replanning.require_sound(self.native)

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def problem(self) -> Problem:
        return self.replanning.problem if self.replanning else problem_of(self.instance)

    @cached_property
    def native(self) -> _core.Instance:
        return _core.Instance(self.problem) if self.replanning else native(self.instance)

    @cached_property
    def fleet(self) -> MergedFleet:
        return MergedFleet(self.problem.fleet)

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

    def start_from(self, initial: Plan | Sequence[Sequence[int]] | None, halt: _core.Halt) -> None:
        """Sets the routes to start from: by default the kept plan's, or those in the instance's
        file."""
        if self.replanning and initial is not None:
            raise InputError("keep is also the plan to start from, so there can be no initial one")
        if self.replanning:
            self.initial = starting_routes(
                self.fleet, self.replanning.routes, self.replanning.types
            )
            return
        if initial is None and self.instance.reading.routes:
            initial = check(self.instance, self.instance.reading.routes)
        if initial is not None:
            plan = starting_plan(self.instance, initial, halt.is_due)
            self.initial = starting_routes(self.fleet, plan.routes, plan.vehicle_types)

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
            return self.replanning.plan(self.native, routes, types)
        order = sorted(range(len(routes)), key=types.__getitem__)
        return checked(self.instance, [routes[at] for at in order], [types[at] for at in order])

    def _beyond_the_paper(self) -> list[str]:
        if self.replanning:
            return ["re-planning"]
        problem = self.problem
        found = ["several depots"] * (problem.depots > 1)
        found += ["balance"] * (self.settings.balance > 0)
        found += ["aim of the fewest vehicles"] * self.settings.fewest_vehicles
        found += used_features([problem]) + used_features(problem.fleet)
        return list(dict.fromkeys(found))


def _broken_rules(plan: Plan) -> list[str]:
    """A plan's violations, other than the stops that it leaves out."""
    findings = enumerate(plan._report.findings)
    return [plan.violations[at] for at, finding in findings if finding.rule not in OMISSIONS]

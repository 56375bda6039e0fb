"""The option `roads`: a draft's legs from a router, and the stops that its roads miss."""

import time
from collections.abc import Collection, Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from dant.errors import InputError, NodeError
from dant.formats import road_profiles
from dant.formats.draft import Draft
from dant.model import limits
from dant.model.arrays import Floats
from dant.model.fleet import ends
from dant.phrasing import counted, listed, quoted
from dant.roads import CAR, CREDIT
from dant.roads.sources import Roads, Sources, router_of
from dant.roads.survey import NEAR_KM, Survey, off_road_text, survey

_MOST_NAMED = 20


def name_profiles(draft: Draft) -> None:
    """Registers each vehicle's profile in the draft, still without the roads' matrices."""
    for name in sorted({vehicle.profile for vehicle in draft.fleet} - draft.road_profiles.keys()):
        profile = road_profiles.profile_in(name) if name else CAR
        if profile is None:
            raise InputError(f"a vehicle's profile {road_profiles.unknown(name)}")
        draft.road_profiles[name] = profile
        draft.arguments.setdefault("profiles", {})[name] = {}


def put_on_roads(draft: Draft, given: Any, doubts: list[str]) -> None:
    """Gives the draft the roads' matrices: costs in km and times in minutes, unless the user gave
    matrices for those."""
    arguments, names = draft.arguments, draft.road_profiles
    given_matrices = arguments["profiles"]
    stated = {key: arguments[key] for key in ("costs", "times") if key in arguments}
    # The instance's own matrices are those of one profile, and only the others need a name.
    plain = [name for name in sorted(names) if not given_matrices[name]]
    usual = names[min(plain or names)]
    plain = [name for name in plain if names[name] == usual]
    draft.fleet = [replace(v, profile="") if v.profile in plain else v for v in draft.fleet]
    draft.road_profiles = {name: names[name] for name in names if name not in plain} | {"": usual}
    surveys = survey_roads(draft, given, doubts)
    for found in surveys.values():
        for matrix, per_unit in (found.metres, 1000), (found.seconds, 60):
            matrix /= per_unit
            # An instance takes a read-only matrix as it is.
            matrix.setflags(write=False)

    def matrices(name: str) -> dict[str, Floats]:
        found = surveys[draft.road_profiles[name]]
        theirs = stated | (given_matrices[name] if name else {})
        if "times" in theirs:
            theirs["times"] = np.where(np.isfinite(found.seconds), theirs["times"], np.inf)
        lengths = {"distances": found.metres} if "costs" in theirs else {}
        return {"costs": found.metres, "times": found.seconds} | theirs | lengths

    profiles = {name: matrices(name) for name in draft.road_profiles}
    arguments |= profiles.pop("") | {"profiles": profiles}


def survey_roads(
    draft: Draft, given: Any, doubts: list[str], but: Collection[str] = ()
) -> dict[str, Survey]:
    """Finds the legs for each of the draft's `road_profiles`. Those in `but` are skipped: they use
    the roads only to draw their routes."""
    started, arguments = time.monotonic(), draft.arguments
    if arguments.get("metric") != "great_circle":
        raise InputError("--roads needs the latitude and the longitude of every place")
    points, names = np.array(arguments["coordinates"], dtype=np.float64), draft.road_profiles
    profiles = list(dict.fromkeys(names.values()))
    asked = [profile for profile in profiles if profile not in but]
    if asked and len(points) > limits.ROAD_NODES:
        raise InputError(
            f"{len(points):,} stops and depots are more than the limit of {limits.ROAD_NODES:,}"
            " for --roads; plan the region in parts"
        )
    option = Sources(given)
    sources = option.of(profiles)
    if unused := option.unused(profiles):
        doubts.append(
            f"no vehicle has the profile {listed(unused)}, so its router is not used; give the"
            " fleet a column 'profile'"
        )
    surveys = {}
    for profile in asked:
        fleet = [vehicle for vehicle in draft.fleet if names[vehicle.profile] == profile]
        starts, stops = ({ends(vehicle)[side] for vehicle in fleet} for side in (0, 1))
        reloads = {depot for vehicle in fleet for depot in vehicle.reload_depots}
        stops = {None} if arguments.get("open_routes") else stops
        try:
            surveys[profile] = survey(sources[profile], profile, points, starts, stops, reloads)
        except NodeError as error:
            raise InputError(
                f"the depot {_named(draft, error.node)} {error.cause}, for the profile {profile};"
                " is this the right map, and are latitude and longitude the right way round?"
            ) from None
    cut_off = _cut_off(draft, surveys) if asked == profiles else {}
    doubts.extend(_doubts(draft, surveys, cut_off))
    routers = (
        f"{profile} by {router_of(source, profile).label}" for profile, source in sources.items()
    )
    draft.notes.append(("roads", f"{', '.join(routers)}; {CREDIT}"))
    draft.learnt["_roads"] = Roads(sources, names, cut_off, time.monotonic() - started)
    return surveys


def _cut_off(draft: Draft, surveys: Mapping[str, Survey]) -> dict[int, str]:
    """The stops that no profile's roads serve."""
    first, *others = surveys.values()
    stops = range(len(draft.depot_positions), len(first.off_road))
    found = {
        node: first.cut_off[node]
        for node in stops
        if all(node in result.cut_off for result in (first, *others))
    }
    if len(found) == len(stops) > 1:
        raise InputError(
            f"the roads lead to none of the stops: {_named(draft, stops[0])} {found[stops[0]]},"
            " for one; is this the right map?"
        )
    return found


def _doubts(draft: Draft, surveys: Mapping[str, Survey], cut_off: dict[int, str]) -> Iterator[str]:
    def causes(by_node: Mapping[int, str]) -> str:
        return listed([f"{_named(draft, n)} {why}" for n, why in by_node.items()], _MOST_NAMED)

    if cut_off:
        yield f"{counted(len(cut_off), 'stop')} will be left out: {causes(cut_off)}"
    for profile, found in surveys.items():
        whose = f"for the profile {profile}, " * (len(surveys) > 1)
        stops = range(len(draft.depot_positions), len(found.off_road))
        if missed := {
            n: why for n, why in found.cut_off.items() if n in stops and n not in cut_off
        }:
            yield f"{whose}{causes(missed)}"
        distant = {
            node: off_road_text(found.off_road[node])
            for node in np.flatnonzero(found.off_road > NEAR_KM).tolist()
            if node not in found.cut_off
        }
        if distant:
            yield f"{whose}{causes(distant)}; routes go only as far as that road"
        if found.absurd:
            start, end = (_named(draft, node) for node in found.absurd[0])
            yield (
                f"{whose}the router's values are negative for {counted(len(found.absurd), 'leg')}"
                f" between places far apart, such as from {start} to {end}; no route takes those"
            )
    yield from {result.cache_fault for result in surveys.values()} - {""}


def _named(draft: Draft, node: int) -> str:
    place = draft.locate("row", node)
    return quoted(draft.arguments["ids"][node]) + (f" ({place})" if place else "")

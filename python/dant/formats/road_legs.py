"""The option `roads`: a draft's legs from a router, and the stops that its roads miss."""

import time
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dant.errors import InputError, NodeError
from dant.formats.draft import Draft
from dant.formats.road_profiles import kind_in, kind_within, unknown
from dant.formats.road_servers import doubts_of_servers
from dant.model import limits
from dant.model.arrays import Floats
from dant.model.fleet import VehicleType, ends
from dant.phrasing import counted, listed, quoted
from dant.roads import CREDIT
from dant.roads.networks import Network
from dant.roads.profiles import CAR, Profile
from dant.roads.sources import Roads, Sources
from dant.roads.survey import NEAR_KM, Survey, off_road_text, survey

_MOST_NAMED = 20


def name_profiles(draft: Draft) -> None:
    """Registers each vehicle's profile in the draft, still without the roads' matrices. Vehicles
    that differ in kind or size get different names."""
    known, matrices = draft.road_profiles, draft.arguments.setdefault("profiles", {})
    of_the_table, names = dict(known), dict[tuple[str, Profile], str]()
    for at, vehicle in sorted(enumerate(draft.fleet), key=lambda entry: entry[1].profile):
        given = vehicle.profile
        profile = of_the_table.get(given) or _profile_of(vehicle)
        profile = profile._replace(height=vehicle.height, weight=vehicle.weight)
        if (given, profile) not in names:
            is_first = all(given != other for other, _ in names)
            name = names[given, profile] = given if is_first else f"{given or CAR} #{len(names)}"
            known[name] = profile
            matrices[name] = matrices[given] if given in of_the_table else {}
        draft.fleet[at] = replace(vehicle, profile=names[given, profile])


def _profile_of(vehicle: VehicleType) -> Profile:
    if not vehicle.profile:
        return Profile(kind_within(CAR, vehicle.name), by_name=True)
    if (kind := kind_in(vehicle.profile)) is None:
        raise InputError(f"a vehicle's profile {unknown(vehicle.profile)}")
    return Profile(kind)


def put_on_roads(draft: Draft, given: Any, doubts: list[str]) -> None:
    """Gives the draft the roads' matrices: costs in km and times in minutes, unless the user gave
    matrices for those."""
    arguments, given_matrices = draft.arguments, draft.arguments["profiles"]
    stated = {key: arguments[key] for key in ("costs", "times") if key in arguments}
    surveys = survey_roads(draft, given, doubts)
    for found in distinct(surveys):
        for matrix, per_unit in (found.metres, 1000), (found.seconds, 60):
            matrix /= per_unit
            # An instance takes a read-only matrix as it is.
            matrix.setflags(write=False)
    # The instance's own matrices are those of one profile, and only the others need a name.
    # Profiles on one network need one name between them.
    roads: Roads = draft.learnt["_roads"]
    plain = [name for name in sorted(surveys) if not given_matrices[name]]
    usual, networks = min(plain or surveys), roads.networks
    first = {networks[name]: name for name in reversed(plain)} | {networks[usual]: ""}
    renamed = {name: first[networks[name]] if name in plain else name for name in surveys}
    draft.fleet = [replace(vehicle, profile=renamed[vehicle.profile]) for vehicle in draft.fleet]
    draft.learnt["_roads"] = replace(roads, networks=networks | {"": networks[usual]})

    def matrices(name: str) -> dict[str, Floats]:
        found = surveys[name or usual]
        theirs = stated | (given_matrices[name] if name else {})
        if "times" in theirs:
            theirs["times"] = np.where(np.isfinite(found.seconds), theirs["times"], np.inf)
        lengths = {"distances": found.metres} if "costs" in theirs else {}
        return {"costs": found.metres, "times": found.seconds} | theirs | lengths

    profiles = {name: matrices(name) for name in dict.fromkeys([*renamed.values(), ""])}
    arguments |= profiles.pop("") | {"profiles": profiles}


def survey_roads(
    draft: Draft, given: Any, doubts: list[str], but: Collection[str] = ()
) -> dict[str, Survey]:
    """Finds the legs for each name among the draft's `road_profiles`. Names on one network share a
    survey. Those in `but` are skipped: they use the roads only to draw their routes."""
    started, arguments = time.monotonic(), draft.arguments
    if arguments.get("metric") != "great_circle":
        raise InputError("--roads needs the latitude and the longitude of every place")
    points, profiles = np.array(arguments["coordinates"], dtype=np.float64), draft.road_profiles
    asked = {name: profile for name, profile in profiles.items() if name not in but}
    if asked and len(points) > limits.ROAD_NODES:
        raise InputError(
            f"{len(points):,} stops and depots are more than the limit of {limits.ROAD_NODES:,}"
            " for --roads; plan the region in parts"
        )
    option = given if isinstance(given, Sources) else Sources(given)
    by_profile = option.of(profiles.values())
    networks = {name: by_profile[profile] for name, profile in profiles.items()}
    if unused := option.unused(profiles.values()):
        doubts.append(
            f"no vehicle has the profile {listed(unused)}, so its router is not used; give the"
            " fleet a column 'profile'"
        )
    labels = _labels(option, by_profile)
    wanted = list(dict.fromkeys(networks[name] for name in asked))
    _require_room(len(wanted), len(points))
    surveys = {}
    for network in wanted:
        fleet = [vehicle for vehicle in draft.fleet if networks[vehicle.profile] == network]
        surveys[network] = _survey(draft, network, labels[network], fleet, points)
    _leave_to_smaller_vehicles(surveys, len(draft.depot_positions))
    cut_off = _cut_off(draft, surveys) if len(wanted) == len(labels) else {}
    doubts.extend(doubts_of_servers(option, {p: by_profile[p] for p in asked.values()}, surveys))
    doubts.extend(_doubts(draft, surveys, labels, cut_off))
    routers = (f"{label} by {network.router().label}" for network, label in labels.items())
    draft.notes.append(("roads", f"{'; '.join(routers)}; {CREDIT}"))
    if any(isinstance(network.source, str) for network in wanted):
        draft.notes.append(
            (
                "caution",
                "a server may take a van for a car, and serve a stop in a tunnel",
            )
        )
    draft.learnt["_roads"] = Roads(networks, cut_off, time.monotonic() - started)
    return {name: surveys[networks[name]] for name in asked}


def distinct(surveys: Mapping[str, Survey]) -> list[Survey]:
    """Each survey once, though several names may share it."""
    return list({id(found): found for found in surveys.values()}.values())


def _labels(option: Sources, networks: Mapping[Profile, Network]) -> dict[Network, str]:
    """Each network's name in messages: the profiles for which it has the roads."""
    names: dict[Network, set[str]] = {}
    for profile, network in networks.items():
        name = str(profile) if network.size else option.name_for(profile) or profile.mode
        names.setdefault(network, set()).add(name)
    return {network: listed(sorted(its), 3) for network, its in names.items()}


def _require_room(networks: int, nodes: int) -> None:
    """All networks together may have as many legs as the largest matrix."""
    if networks > (most := limits.MATRIX_NODES**2 // nodes**2):
        raise InputError(
            f"the vehicles' kinds and sizes need {networks} tables of road times, and with"
            f" {nodes:,} stops and depots the limit is {most}; give similar vehicles the size of"
            " the largest"
        )


def _survey(
    draft: Draft, network: Network, label: str, fleet: Sequence[VehicleType], points: Floats
) -> Survey:
    starts, stops = ({ends(vehicle)[side] for vehicle in fleet} for side in (0, 1))
    reloads = {depot for vehicle in fleet for depot in vehicle.reload_depots}
    stops = {None} if draft.arguments.get("open_routes") else stops
    try:
        return survey(network, points, starts, stops, reloads)
    except NodeError as error:
        raise InputError(
            f"the depot {_named(draft, error.node)} {error.cause}, for the profile {label};"
            " is this the right map, and are latitude and longitude the right way round?"
        ) from None


def _leave_to_smaller_vehicles(surveys: Mapping[Network, Survey], depots: int) -> None:
    """Closes a stop to the vehicles that a limit keeps far from it, if others of their mode of
    travel get there. The shorter way would otherwise make them the cheaper choice."""
    nearest: dict[str, Floats] = {}
    for network, found in surveys.items():
        km = found.off_road.copy()
        km[list(found.cut_off)] = np.inf
        nearest[network.mode] = np.minimum(km, nearest.get(network.mode, km))
    for network, found in surveys.items():
        for node in np.flatnonzero(found.off_road > nearest[network.mode] + NEAR_KM).tolist():
            if node >= depots and node not in found.cut_off:
                why = off_road_text(found.off_road[node])
                found.cut_off[node] = f"{why}, and is left to smaller vehicles"
                for matrix in found.metres, found.seconds:
                    matrix[node] = matrix[:, node] = np.inf
                    matrix[node, node] = 0


def _cut_off(draft: Draft, surveys: Mapping[Network, Survey]) -> dict[int, str]:
    """The stops that no network serves."""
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


def _doubts(
    draft: Draft,
    surveys: Mapping[Network, Survey],
    labels: Mapping[Network, str],
    cut_off: dict[int, str],
) -> Iterator[str]:
    def causes(by_node: Mapping[int, str]) -> str:
        return listed([f"{_named(draft, n)} {why}" for n, why in by_node.items()], _MOST_NAMED)

    if cut_off:
        yield f"{counted(len(cut_off), 'stop')} will be left out: {causes(cut_off)}"
    for network, found in surveys.items():
        whose = f"for the profile {labels[network]}, " * (len(surveys) > 1)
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

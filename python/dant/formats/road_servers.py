"""What a fleet needs of its roads, and a server cannot be trusted to give."""

from collections.abc import Iterator, Mapping

from dant.formats.road_profiles import kind_in
from dant.phrasing import listed, option
from dant.roads.networks import Network
from dant.roads.osrm_url import OsrmUrl
from dant.roads.profiles import CAR, CARGO_BIKE, MODE_OF, VAN, Profile
from dant.roads.sources import Sources
from dant.roads.survey import Survey


def doubts_of_servers(
    sources: Sources, networks: Mapping[Profile, Network], surveys: Mapping[Network, Survey]
) -> Iterator[str]:
    """A server has the roads for which it was prepared. The user vouches for them by giving it for
    a kind of vehicle, or by a profile's name in its URL."""
    for network, found in surveys.items():
        if not isinstance(network.source, str):
            continue
        label, mode = network.router().label, network.mode
        in_url = kind_in(OsrmUrl(network.source, mode).named_profile)
        vouched = {
            profile: {sources.name_for(profile), in_url or ""} - {""}
            for profile in networks
            if networks[profile] == network
        }
        modes = {MODE_OF[kind] for kinds in vouched.values() for kind in kinds}
        if found.mode not in ("", mode):
            yield (
                f"{label} has the profile {found.mode}, so vehicles with the profile {mode} get its"
                f" roads and times; give {_naming(mode)} with a server for them, or an extract"
            )
        elif not found.mode and mode not in (CAR, *modes):
            yield (
                f"{label} does not say which profile it has, and most servers are for cars; if it"
                f" has the profile {mode}, give it as {_naming(mode)}, or else use an extract"
            )
        if sized := [profile for profile in vouched if profile.has_stated_size]:
            yield (
                f"{label} cannot be told a height or a weight, so routes may break the limits for"
                f" {listed(sized)}; give --roads an extract, or leave the sizes out"
            )
        for profile, kinds in vouched.items():
            # In a name, "van" is often no more than a word for any vehicle.
            is_van_by_name = profile.by_name and profile.kind == VAN
            if not (profile.kind in (mode, *kinds) or profile.has_stated_size or is_van_by_name):
                risk = "take stairs" if profile.kind == CARGO_BIKE else "break limits on its size"
                yield (
                    f"{label} cannot tell a {profile} from a {mode}, so it may {risk}; give"
                    f" --roads an extract, or {_naming(profile.kind)} with a server prepared for"
                    f" it, or give it the profile {mode}"
                )


def _naming(kind: str) -> str:
    return option("--roads", f"{kind.replace(' ', '-')}=URL")

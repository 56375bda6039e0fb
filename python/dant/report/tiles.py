"""The URL of a tile server, whose map goes under the page's routes."""

import re

from dant.errors import InputError
from dant.model.instance import Instance
from dant.report.drawing import degrees

_OSM_TILES = re.compile(
    r"https?://([^/?#]*[.@])?tiles?\.(openstreetmap|osm)\.org\.?(:\d+)?([/?#]|$)", re.IGNORECASE
)


def doubt_of_tiles(url: str | None) -> str:
    """A warning about the server, judged by its URL alone; or ""."""
    if url is None or not _OSM_TILES.match(url):
        return ""
    return (
        "--tiles: the usage policy of OpenStreetMap's own server requires a Referer, and a page"
        " that is opened from disk sends none, so its map may be blocked; put the page on a web"
        " server, name another tile server, or use the streets of an extract with --roads"
    )


def tile_template(url: object, instance: Instance) -> str:
    """The URL as Bokeh takes it. It may hold a key, so no message repeats it."""
    if not isinstance(url, str) or not re.fullmatch(r"https?://[^\s\"'<>\\]+", url):
        raise InputError("--tiles: a URL starts with http:// or https://, and has no spaces")
    # {s} stands for one of several hosts, and {r} for the suffix of high-resolution tiles.
    template = url.replace("{s}", "a").replace("{r}", "")
    template = re.sub(r"\{[xyz]\}", lambda found: found[0].upper(), template)
    if set(re.findall(r"\{.*?\}", template)) != {"{X}", "{Y}", "{Z}"}:
        raise InputError(
            "--tiles: the URL needs {z}, {x} and {y}, as in https://HOST/{z}/{x}/{y}.png"
        )
    if degrees(instance) is None:
        raise InputError("--tiles needs the latitude and the longitude of every place")
    return template

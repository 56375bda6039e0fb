"""`dant generate`."""

from pathlib import Path

from dant import InputError
from dant.cli import streams
from dant.cli.failures import failure_of
from dant.cli.outputs import deliver_content, require_targets, unwritten, wrote
from dant.cli.status import Status
from dant.formats.vrplib.instance import format_vrplib
from dant.model.choices import Layout
from dant.model.generator import generate
from dant.terminal import say, show


def write_instance(output: Path, customers: int, seed: int, layout: Layout, capacity: int) -> int:
    if output.suffix.lower() not in (".vrp", ".txt", ""):
        raise InputError(f"{output}: the instance is written as VRPLIB, so name it .vrp")
    streams.require_output([output])
    require_targets([output], [])
    text = format_vrplib(generate(customers, seed, layout, capacity))
    if cause := failure_of(lambda: deliver_content(output, text.encode())):
        say(unwritten(output, cause))
        return Status.FAILURE
    show(wrote([output]), streams.for_the_summary([output]))
    return 0

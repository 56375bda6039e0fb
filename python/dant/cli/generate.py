"""`dant generate`."""

from pathlib import Path

from dant import InputError
from dant.cli import streams
from dant.cli.outputs import deliver_content, require_targets, wrote
from dant.formats.vrplib.instance import format_vrplib
from dant.model.choices import Layout
from dant.model.generator import generate
from dant.tables.files.text import naming
from dant.terminal import show


def write_instance(output: Path, customers: int, seed: int, layout: Layout, capacity: int) -> None:
    if output.suffix.lower() not in (".vrp", ".txt", ""):
        raise InputError(f"{output}: the instance is written as VRPLIB, so name it .vrp")
    streams.require_output([output])
    require_targets([output], [])
    text = format_vrplib(generate(customers, seed, layout, capacity))
    with naming(streams.output_label(output)):
        deliver_content(output, text.encode())
    show(wrote([output]), streams.for_the_summary([output]))

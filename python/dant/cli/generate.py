"""`dant generate`."""

from pathlib import Path

from dant.choices import Layout
from dant.cli.outputs import require_targets
from dant.cli.terminal import show
from dant.errors import InputError
from dant.files.text import naming
from dant.files.vrplib import format_vrplib
from dant.generate import generate
from dant.storage import write_whole


def write_instance(output: Path, customers: int, seed: int, layout: Layout, capacity: int) -> None:
    if output.suffix.lower() not in (".vrp", ".txt", ""):
        raise InputError(f"{output}: the instance is written as VRPLIB, so name it .vrp")
    require_targets([output], [])
    text = format_vrplib(generate(customers, seed, layout, capacity))
    with naming(output):
        write_whole(output, text.encode())
    show([("wrote", str(output))])

"""The commands, and the two short ones."""

from pathlib import Path
from typing import Annotated

import typer

from dant import _core
from dant.cli import display
from dant.cli.check import check
from dant.cli.options import InstanceOptions, with_instance_options
from dant.cli.outputs import Outputs, require_targets
from dant.cli.solve import solve
from dant.cli.status import Status
from dant.errors import InputError, warn
from dant.files import read_plan
from dant.files.text import naming
from dant.files.vrplib import format_vrplib
from dant.generate import DEFAULT_CAPACITY, Layout
from dant.generate import generate as generate_instance
from dant.storage import write_whole

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"dant {_core.VERSION}")
        raise typer.Exit


@app.callback()
def dant(
    version: Annotated[
        bool, typer.Option("--version", help="Show the version.", callback=_version, is_eager=True)
    ] = False,
) -> None:
    """Plans cheap vehicle routes.

    \b
    Examples:
      dant solve
      dant solve X-n101-k25.vrp --time-limit 5 -o plan.sol
      dant solve orders.xlsx --capacity 120 -o plan.html -o plan.xlsx
      mpiexec -n 8 dant solve big.vrp
    """


app.command()(with_instance_options(solve))
app.command()(with_instance_options(check))


@app.command()
@with_instance_options
def report(
    instance: Annotated[Path, typer.Argument(help="The instance.")],
    solution: Annotated[Path, typer.Argument(help="A .sol, .json, .csv or .xlsx plan.")],
    output: Annotated[
        list[Path],
        typer.Option(
            "--output", "-o", metavar="FILE", help="Repeatable; the extension picks the format."
        ),
    ],
    options: InstanceOptions,
) -> None:
    """Write an existing plan as a page, a picture or another format.

    \b
    Example:
      dant report orders.xlsx edited.xlsx --capacity 120 -o plan.html
    """
    require_targets(output, [instance, solution, *options.files])
    problem = options.read(instance)
    outputs = Outputs(output, problem)
    plan = read_plan(solution, problem, encoding=options.encoding)
    if not plan.feasible:
        warn(f"the plan is not feasible: {plan.violations[0]}; dant check lists every violation")
    written = outputs.deliver(plan)
    display.show([*display.plan_facts(plan), *(("wrote", str(path)) for path in written)])
    raise typer.Exit(Status.of(plan.feasible, delivered=len(written) == len(output)))


@app.command()
def generate(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="A .vrp file.")],
    customers: Annotated[int, typer.Option(metavar="N", help="Besides the depot.")] = 1000,
    seed: Annotated[int, typer.Option(metavar="S", help="The same seed gives the same file.")] = 1,
    layout: Annotated[Layout, typer.Option(help="How customers are spread.")] = "uniform",
    capacity: Annotated[
        int, typer.Option(metavar="Q", help="Demands are 1 to 20.")
    ] = DEFAULT_CAPACITY,
) -> None:
    """Write a random instance.

    \b
    Example:
      dant generate --customers 10000 --layout clustered --seed 7 -o towns.vrp
    """
    if output.suffix.lower() not in (".vrp", ".txt", ""):
        raise InputError(f"{output}: the instance is written as VRPLIB, so name it .vrp")
    require_targets([output], [])
    text = format_vrplib(generate_instance(customers, seed, layout, capacity))
    with naming(output):
        write_whole(output, text.encode())
    display.show([("wrote", str(output))])

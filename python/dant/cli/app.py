"""The commands and their help. Each imports its work when it runs, so that help is quick."""

from pathlib import Path
from typing import Annotated, Any

import typer

from dant import __version__
from dant.cli import streams
from dant.cli.options import FLAG, InstanceOptions, SearchOptions, SheetOptions, with_option_groups
from dant.cli.serve import LimitOptions
from dant.model.choices import DEFAULT_CAPACITY, Layout

_OUTPUTS = (
    "Repeatable: .sol .json .vroom.json .csv .xlsx .geojson .png .svg .html. With {vehicle} in the"
    " name of an .html or .xlsx, a file for each driver. Standard output is -, or -.csv and"
    " the like."
)
_Tiles = Annotated[
    str | None,
    typer.Option(
        metavar="URL", help="A tile server's map under the page's routes: …/{z}/{x}/{y}.png"
    ),
]


def _input(help_: str, **settings: Any) -> Any:
    return typer.Argument(help=f"{help_} Standard input is -.", parser=streams.path, **settings)


def _output(help_: str) -> Any:
    return typer.Option("--output", "-o", metavar="FILE", help=help_, parser=streams.path)


app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _version(wanted: bool) -> None:
    if wanted:
        print(f"dant {__version__}")
        raise typer.Exit


@app.callback()
def dant(
    version: Annotated[
        bool,
        typer.Option(
            "--version", metavar=FLAG, help="Show the version.", callback=_version, is_eager=True
        ),
    ] = False,
) -> None:
    """Plans cheap vehicle routes.

    \b
    Examples:
      dant solve
      dant inspect orders.xlsx
      dant solve X-n101-k25.vrp --time-limit 5 -o plan.sol
      dant solve orders.xlsx --capacity 120 -o plan.html -o plan.xlsx
      mpiexec -n 8 dant solve big.vrp
    """


@app.command()
@with_option_groups
def solve(
    options: InstanceOptions,
    search: SearchOptions,
    instance: Annotated[
        Path | None,
        _input(
            "A sheet, VROOM's JSON or a benchmark file. Without it, a built-in example.",
            show_default=False,
        ),
    ] = None,
    output: Annotated[list[Path] | None, _output(_OUTPUTS)] = None,
    tiles: _Tiles = None,
    as_json: Annotated[
        bool, typer.Option("--json", metavar=FLAG, help="Print one JSON object, no summary.")
    ] = False,
    quiet: Annotated[
        bool, typer.Option("--quiet", "-q", metavar=FLAG, help="No progress and no summary.")
    ] = False,
) -> None:
    """Find cheap routes.

    \b
    Examples:
      dant solve X-n101-k25.vrp --time-limit 5 -o plan.sol
      dant solve CMT4.vrp --preset paper --rounding exact
      dant solve orders.xlsx --capacity 120 -o plan.html -o plan.xlsx
      dant solve orders.xlsx --capacity 120 --roads region.osm.pbf -o plan.html
      dant solve - -o - < problem.json
    """
    from dant.cli.solve import solve

    raise typer.Exit(
        solve(instance, output or [], options, search, tiles=tiles, as_json=as_json, quiet=quiet)
    )


@app.command()
@with_option_groups
def inspect(
    instance: Annotated[Path, _input("A table of stops, or any other instance.")],
    options: InstanceOptions,
) -> None:
    """Show how a file is read: every column, unit, depot and doubt. It solves nothing.

    \b
    Examples:
      dant inspect orders.xlsx
      dant inspect orders.xlsx --fleet vans.csv --column demand=Cartons --date 2030-01-31
    """
    from dant.cli.inspect import inspect

    inspect(instance, options)


@app.command()
@with_option_groups
def locate(
    table: Annotated[Path, _input("A table of stops.", metavar="SHEET")],
    output: Annotated[Path, _output("A .csv, .tsv or .xlsx file, or - for standard output.")],
    options: SheetOptions,
) -> None:
    """Write a sheet back with the positions of its addresses, to be corrected and kept.

    \b
    Examples:
      dant locate orders.xlsx --addresses region.osm.pbf -o located.xlsx
      dant locate located.xlsx --addresses http://localhost:8080 -o located.xlsx
    """
    from dant.cli.locate import locate

    raise typer.Exit(locate(table, output, options))


@app.command()
@with_option_groups
def check(
    instance: Annotated[Path, _input("The instance.")],
    solution: Annotated[Path, _input("A .sol, .json, .csv or .xlsx plan.")],
    options: InstanceOptions,
    as_json: Annotated[
        bool, typer.Option("--json", metavar=FLAG, help="Print one JSON object.")
    ] = False,
) -> None:
    """Price a plan, and list every rule that it breaks.

    \b
    Examples:
      dant check CMT6.vrp CMT6.sol --rounding exact
      dant check orders.xlsx edited.xlsx --capacity 120
    """
    from dant.cli.check import check

    raise typer.Exit(check(instance, solution, options, as_json=as_json))


@app.command()
@with_option_groups
def report(
    instance: Annotated[Path, _input("The instance.")],
    solution: Annotated[Path, _input("A .sol, .json, .csv or .xlsx plan.")],
    output: Annotated[list[Path], _output(_OUTPUTS)],
    options: InstanceOptions,
    tiles: _Tiles = None,
) -> None:
    """Write an existing plan as a page, a picture or another format.

    \b
    Example:
      dant report orders.xlsx edited.xlsx --capacity 120 -o plan.html
    """
    from dant.cli.report import report

    raise typer.Exit(report(instance, solution, output, options, tiles))


@app.command()
@with_option_groups
def compare(
    instance: Annotated[Path, _input("The instance, with the present orders.")],
    old: Annotated[Path, _input("The earlier plan. Its orders may have been others.")],
    new: Annotated[Path, _input("The plan for the present orders.")],
    options: InstanceOptions,
    output: Annotated[
        list[Path] | None, _output(f"NEW, with its changes marked. {_OUTPUTS}")
    ] = None,
    tiles: _Tiles = None,
    as_json: Annotated[
        bool, typer.Option("--json", metavar=FLAG, help="Print one JSON object.")
    ] = False,
) -> None:
    """Tell what has changed between two plans: cost, vehicles, stops and times.

    \b
    Examples:
      dant compare orders.xlsx morning.json noon.json --capacity 120
      dant compare orders.xlsx morning.json noon.json --capacity 120 -o "drivers/{vehicle}.html"
    """
    from dant.cli.compare import compare

    raise typer.Exit(
        compare(instance, old, new, output or [], options, tiles=tiles, as_json=as_json)
    )


@app.command()
@with_option_groups
def serve(
    limits: LimitOptions,
    host: Annotated[
        str, typer.Option(metavar="ADDRESS", help="Where to listen. There is no authentication.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(metavar="N", help="0 picks a free one.")] = 3000,
    roads: Annotated[
        list[str] | None,
        typer.Option(
            metavar="URL|FILE",
            help="An OSRM server, or an .osm.pbf extract. Repeatable, as in bicycle=URL.",
        ),
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", help="Requests solved at once. By default, one for each core."),
    ] = None,
) -> None:
    """Answer HTTP requests in place of a VROOM server. It needs the extra 'serve'.

    \b
    Examples:
      dant serve
      dant serve --port 8080 --roads region.osm.pbf --max-locations 5000
    """
    from dant.cli.serve import serve

    serve(host, port, roads or [], workers, limits)


@app.command()
def generate(
    output: Annotated[Path, _output("A .vrp file, or - for standard output.")],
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
    from dant.cli.generate import write_instance

    raise typer.Exit(write_instance(output, customers, seed, layout, capacity))

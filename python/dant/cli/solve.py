"""`dant solve`."""

import sys
import time
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from dant.cli import display, ranks
from dant.cli.options import InstanceOptions
from dant.cli.outputs import Outputs, require_targets, rescue
from dant.cli.status import Status
from dant.errors import InputError
from dant.files import read_plan
from dant.files.plan_json import format_json
from dant.files.plans import FORMATS, format_of
from dant.generate import generate
from dant.instance import Instance
from dant.interrupts import deferred_signal, take_signals
from dant.phrasing import counted, number
from dant.plan import Result
from dant.schedule import DEFAULT_SECONDS, StopRules
from dant.settings import Preset
from dant.solver import Interrupted, Progress

_EXAMPLE_CUSTOMERS = 1000
# The process has done nothing but compute so far, so this is about when it started.
_STARTED = time.monotonic() - time.thread_time()


def _in(panel: str, help_: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=help_, metavar=metavar, rich_help_panel=panel)


_STOP, _RUN, _ANTS = "Stop at the first of", "Run", "Algorithm (see docs/algorithm.md)"


def solve(
    options: InstanceOptions,
    instance: Annotated[
        Path | None,
        typer.Argument(
            help="VRPLIB, Solomon, CSV, TSV or xlsx. Without it, a built-in example.",
            show_default=False,
        ),
    ] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="FILE", help=f"Repeatable: {' '.join(FORMATS)}"),
    ] = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object, no summary.")
    ] = False,
    quiet: Annotated[
        bool, typer.Option("--quiet", "-q", help="No progress and no summary.")
    ] = False,
    time_limit: Annotated[
        float | None, _in(_STOP, "Seconds, reading and writing included. 10 by default.", "S")
    ] = None,
    rounds: Annotated[
        int | None, _in(_STOP, "The same routes on any threads and ranks.", "N")
    ] = None,
    patience: Annotated[int | None, _in(_STOP, "Rounds without improvement.", "ROUNDS")] = None,
    target: Annotated[float | None, _in(_STOP, "A cost that is good enough.", "COST")] = None,
    seed: Annotated[int, _in(_RUN, "Of the random choices.", "N")] = 1,
    threads: Annotated[int | None, _in(_RUN, "On each rank. By default, all cores.", "N")] = None,
    preset: Annotated[Preset, _in(_RUN, "paper is the algorithm as published.")] = "fast",
    initial: Annotated[Path | None, _in(_RUN, "A plan to start from.", "SOLUTION")] = None,
    checkpoint: Annotated[
        Path | None, _in(_RUN, "Save the state here, and resume from it.", "FILE")
    ] = None,
    ants: Annotated[int | None, _in(_ANTS, "In a colony.", "N")] = None,
    alpha: Annotated[float | None, _in(_ANTS, "The weight of the pheromone.", "X")] = None,
    beta: Annotated[float | None, _in(_ANTS, "The weight of the savings.", "X")] = None,
    persistence: Annotated[
        float | None, _in(_ANTS, "The share of pheromone that stays.", "X")
    ] = None,
    elitists: Annotated[int | None, _in(_ANTS, "The paper's E.", "N")] = None,
    neighborhood: Annotated[
        int | None, _in(_ANTS, "The merges that an ant chooses among.", "N")
    ] = None,
    master_iterations: Annotated[
        int | None, _in(_ANTS, "On the whole problem, a round.", "N")
    ] = None,
    sub_iterations: Annotated[int | None, _in(_ANTS, "On each subproblem, a round.", "N")] = None,
    subproblems: Annotated[int | None, _in(_ANTS, "The paper's SUB.", "N")] = None,
    parallel_subproblems: Annotated[
        int | None, _in(_ANTS, "The paper's SP: groups of ranks.", "N")
    ] = None,
) -> None:
    """Find cheap routes.

    \b
    Examples:
      dant solve X-n101-k25.vrp --time-limit 5 -o plan.sol
      dant solve CMT4.vrp --preset paper --rounding exact
      dant solve orders.xlsx --capacity 120 -o plan.html -o plan.xlsx
    """
    paths = output or []
    if StopRules(time_limit, rounds, patience, target).endless and preset == "fast":
        time_limit = DEFAULT_SECONDS
    for path in paths:
        format_of(path)
    require_targets([*paths, *filter(None, [checkpoint])], [instance, initial, *options.files])
    problem = options.read(instance) if instance else _example(options)
    outputs = Outputs(paths, problem)
    start = initial and read_plan(initial, problem, lenient=True, encoding=options.encoding)
    reference = _reference(instance, problem)
    if checkpoint and checkpoint.exists() and not quiet:
        display.say(f"resuming from {checkpoint}")

    spent = time.monotonic() - _STARTED
    if time_limit is not None:
        printing = FORMATS[".json"].seconds_per_customer * problem.customers if as_json else 0
        time_limit = max(0.0, time_limit - spent - outputs.expected_seconds - printing)
    # From here on a signal stops the search, and nothing keeps the plan from being written.
    take_signals(defer=True)
    signalled = None
    with display.ProgressDisplay(quiet=quiet) as bar:

        def on_progress(state: Progress) -> None:
            bar.update(replace(state, seconds=spent + state.seconds))
            outputs.refresh(state)

        try:
            result = ranks.solve_on_all(
                problem,
                time_limit=time_limit,
                rounds=rounds,
                patience=patience,
                target=target,
                seed=seed,
                threads=threads,
                preset=preset,
                initial=start,
                checkpoint=checkpoint,
                progress=on_progress,
                ants=ants,
                alpha=alpha,
                beta=beta,
                persistence=persistence,
                elitists=elitists,
                neighborhood=neighborhood,
                master_iterations=master_iterations,
                sub_iterations=sub_iterations,
                subproblems=subproblems,
                parallel_subproblems=parallel_subproblems,
            )
        except Interrupted as interrupt:
            result, signalled = interrupt.result, interrupt.signal

    history = [(spent + seconds, cost) for seconds, cost in result.history]
    result = replace(result, seconds=spent + result.seconds, history=history)
    written = outputs.deliver(result)
    delivered = len(written) == len(paths)
    if as_json:
        delivered &= _print_json(result)
    elif not quiet:
        _summarise(result, reference, written)
    if not result.feasible:
        display.say(
            f"no plan that serves every customer was found, though one may exist: the best partial"
            f" plan leaves {counted(len(result.unserved), 'customer')} unserved. More time or more"
            " vehicles may help."
        )
    signalled = signalled or deferred_signal()
    raise typer.Exit(
        128 + signalled if signalled else Status.of(result.feasible, delivered=delivered)
    )


def _example(options: InstanceOptions) -> Instance:
    """Goes through the reader, so that every option applies to it."""
    example = generate(_EXAMPLE_CUSTOMERS, 1, "clustered")
    assert example.coordinates is not None
    x, y = example.coordinates.T
    own = options.capacity is not None or options.fleet is not None
    options = replace(
        options,
        capacity=options.capacity if own else example.fleet[0].capacity,
        rounding=options.rounding or example.rounding,
    )
    problem = options.read({"id": example.ids, "x": x, "y": y, "demand": example.demands})
    problem._notes = []
    vars(problem)["name"] = "built-in example"
    return problem


def _reference(path: Path | None, instance: Instance) -> tuple[Path, float] | None:
    """The .sol file beside the instance and its cost under the rules in force, if it keeps them."""
    if path is None or not path.with_suffix(".sol").is_file():
        return None
    beside = path.with_suffix(".sol")
    try:
        with warnings.catch_warnings(action="ignore"):
            plan = read_plan(beside, instance)
    except InputError:
        return None
    return (beside, plan.cost) if plan.feasible and plan.cost > 0 else None


def _summarise(result: Result, reference: tuple[Path, float] | None, written: list[Path]) -> None:
    facts = display.plan_facts(result)
    if reference and result.feasible:
        path, cost = reference
        facts.append(("gap", f"{result.cost / cost - 1:z.2%} to {number(cost)} in {path.name}"))
    facts += display.search_facts(result)
    facts += [("wrote", str(path)) for path in written]
    display.show(facts)


def _print_json(result: Result) -> bool:
    try:
        sys.stdout.write(format_json(result))
        sys.stdout.flush()
    except BrokenPipeError:
        raise
    except OSError as error:
        display.say(f"error: standard output could not be written ({error.strerror})")
        rescue(result)
        return False
    return True

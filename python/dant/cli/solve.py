"""`dant solve`."""

import sys
import warnings
from dataclasses import asdict, replace
from pathlib import Path

from dant import InputError, Instance, Interrupted, Plan, Progress, Result, read_plan
from dant.cli import display, ranks, streams
from dant.cli.failures import failure_of
from dant.cli.options import InstanceOptions, SearchOptions
from dant.cli.outputs import Outputs, require_formats, require_targets, wrote
from dant.cli.rescue import rescue
from dant.cli.signals import reading
from dant.cli.status import Status
from dant.cli.time_limit import Budget, seconds_for_reading, seconds_so_far
from dant.errors import RankError, warn
from dant.formats.now import read_now
from dant.formats.plans.files import FORMATS
from dant.formats.plans.json import format_json
from dant.formats.plans.writing_time import writing_seconds
from dant.map_sources.progress import silenced
from dant.model.findings import impossibility
from dant.model.generator import generate
from dant.model.reading import matrix_files, seconds_on_maps
from dant.model.status import DayStatus
from dant.phrasing import counted, number
from dant.replanning.recording import record_on
from dant.solving.interrupts import deferred_signal, take_signals
from dant.solving.schedule import DEFAULT_SECONDS, StopRules
from dant.storage import same_file
from dant.terminal import say, show

_EXAMPLE_CUSTOMERS = 1000


def solve(
    instance: Path | None,
    paths: list[Path],
    options: InstanceOptions,
    search: SearchOptions,
    *,
    tiles: str | None,
    as_json: bool,
    quiet: bool,
) -> int:
    time_limit, initial, checkpoint = search.time_limit, search.initial, search.checkpoint
    rules = StopRules(time_limit, search.rounds, search.patience, search.target)
    if rules.endless and search.preset == "fast":
        time_limit = DEFAULT_SECONDS
    require_formats(paths, tiles, as_json=as_json)
    if checkpoint and streams.is_output(checkpoint):
        raise InputError(f"--checkpoint is read and replaced, so it needs a file, not {checkpoint}")
    targets = [*paths, *filter(None, [checkpoint])]
    inputs = [instance, initial, search.keep, search.status, *options.files]
    streams.require_input(inputs)
    require_targets(targets, inputs)
    # Time spent on roads and addresses does not count against the limit, and the default limit
    # never cuts reading short.
    reading_limit = None if options.roads or options.addresses else search.time_limit
    with silenced(quiet):
        seconds = seconds_for_reading(reading_limit)
        problem = options.read(streams.source(instance), seconds) if instance else _example(options)
    require_targets(targets, matrix_files(problem.reading))
    with options.strict_warnings():
        outputs = Outputs(paths, problem, tiles, marked=bool(search.keep or initial))
    with options.strict_warnings(), reading(seconds_for_reading(reading_limit)):
        start, keep = (
            path
            and read_plan(streams.source(path), problem, lenient=True, encoding=options.encoding)
            for path in (initial, search.keep)
        )
    now = None if search.now is None else read_now(search.now, problem)
    if problem.clock_times and now and now < 24 and ":" not in (search.now or ""):
        warn(f"--now {search.now} counts in minutes after midnight; write a time of day as H:MM")
    if (keep is None) != (now is None):
        raise InputError(
            "--keep and --now go together: a plan, and the time up to which it is done"
        )
    if search.status and keep is None:
        raise InputError(
            "--status needs --keep and --now: the plan and the time that it reports on"
        )
    if search.stability and keep is None and start is None and not problem.reading.routes:
        raise InputError("--stability needs a plan whose routes are to stay: --keep or --initial")
    status = None
    if search.status and keep and now is not None:
        with options.strict_warnings(), reading(seconds_for_reading(reading_limit)):
            status = _read_status(search.status, problem, keep, now, options.encoding)
    with reading():
        reference = None if keep else _reference(instance, problem)
    if checkpoint and checkpoint.exists() and not quiet:
        say(f"resuming from {checkpoint}")

    # Time on roads and addresses is left out: it may exceed the limit, and leave none to search.
    printing = writing_seconds(problem, [FORMATS[".json"].rates] * as_json)
    spent = seconds_so_far() - seconds_on_maps(problem.reading)
    # Nor does the default limit count the wait for a slow program before dant in a pipeline.
    spent -= streams.StandardInput.waited if search.time_limit is None else 0
    budget = Budget(time_limit, spent, outputs.expected_seconds + printing)
    # From here on a signal stops the search, and the plan is written all the same.
    take_signals(defer=True)
    signalled = failure = None
    with display.ProgressDisplay(quiet=quiet) as bar:

        def on_progress(state: Progress) -> None:
            bar.update(replace(state, seconds=spent + state.seconds))
            outputs.refresh(state)

        try:
            overrides: dict[str, object] = {
                "time_limit": budget.for_the_search,
                "initial": start,
                "progress": on_progress,
            }
            overrides |= {"keep": keep, "now": now, "status": status, "partial": True}
            result = ranks.solve_on_all(problem, **asdict(search) | overrides)
        except Interrupted as interrupt:
            result, signalled = interrupt.result, interrupt.signal
        except RankError as error:
            if error.result is None:
                raise RankError(f"{error}. There was no plan yet.") from None
            result, failure = error.result, error
    if failure:
        say(f"error: {failure}. The search ends with the best plan so far.")

    if warning := budget.warning(result):
        warn(warning)
    history = [(spent + seconds, cost) for seconds, cost in result.history]
    result = replace(result, seconds=spent + result.seconds, history=history)
    with silenced(quiet):
        written = outputs.deliver(result, signalled=bool(signalled or deferred_signal()))
    if reference and any(same_file(path, reference[0]) for path in written):
        _keep_if_better(*reference, result, fewest_vehicles=search.fewest_vehicles)
    delivered = len(written) == len(paths)
    if as_json:
        delivered &= _print_json(result)
    elif not quiet:
        facts = _facts(result, search, reference)
        show([*facts, *wrote(written)], streams.for_the_summary(paths))
    if not result.feasible:
        _explain(result, was_kept=keep is not None)
    if failure:
        return Status.FAILURE
    signalled = signalled or outputs.signal or deferred_signal()
    return 128 + signalled if signalled else Status.of(result.feasible, delivered=delivered)


def _read_status(
    path: Path, instance: Instance, keep: Plan, now: float, encoding: str | None
) -> DayStatus:
    """Reads it here and not in `solve`, so that --strict and --encoding apply."""
    from dant.formats.status.table import read_status

    return read_status(
        streams.source(path), instance, record_on(instance, keep), now, encoding=encoding
    )


def _explain(result: Result, *, was_kept: bool) -> None:
    left = f"best partial plan leaves {counted(len(result.unserved), 'customer')} unserved"
    if was_kept:
        say(f"From the present state of the day, the {left}.")
    elif proof := impossibility(result.instance):
        say(f"{proof}\nThe {left}.")
    else:
        say(
            f"no plan that serves every customer was found, though one may exist: the {left}."
            " More time or more vehicles may help."
        )


def _example(options: InstanceOptions) -> Instance:
    """The built-in example. It goes through the reader, so that every option applies to it."""
    example = generate(_EXAMPLE_CUSTOMERS, 1, "clustered")
    assert example.coordinates is not None
    x, y = example.coordinates.T
    has_fleet = options.capacity is not None or options.fleet is not None
    options = replace(
        options,
        capacity=options.capacity if has_fleet else [str(example.fleet[0].capacity)],
        rounding=options.rounding or example.rounding,
        depot=options.depot or [str(example.ids[0])],
    )
    problem = options.read({"id": example.ids, "x": x, "y": y, "demand": example.demands})
    return problem.replace(name="built-in example", reading=replace(problem.reading, notes=()))


def _reference(path: Path | None, instance: Instance) -> tuple[Path, Plan] | None:
    """The .sol file beside the instance and its plan, if that plan is feasible."""
    if path is None or path == streams.DASH or not path.with_suffix(".sol").is_file():
        return None
    beside = path.with_suffix(".sol")
    try:
        with warnings.catch_warnings(action="ignore"):
            plan = read_plan(beside, instance)
    except InputError:
        return None
    return (beside, plan) if plan.feasible and plan.cost > 0 else None


def _keep_if_better(path: Path, replaced: Plan, result: Result, *, fewest_vehicles: bool) -> None:
    """Rescues the plan of an overwritten .sol file if it was better. It may be a published
    optimum."""
    more = len(result.routes) - len(replaced.routes) if fewest_vehicles else 0
    if not result.feasible or (0, replaced.cost) < (more, result.cost * (1 - 1e-9)):
        say(f"warning: {path} held a better plan, of cost {number(replaced.cost)}")
        rescue(replaced, "that plan")


def _facts(
    result: Result, search: SearchOptions, reference: tuple[Path, Plan] | None
) -> list[tuple[str, str]]:
    facts = display.plan_facts(result)
    # A plan with fewer vehicles is better whatever its cost, so only equal numbers compare.
    compares = reference and (
        not search.fewest_vehicles or len(reference[1].routes) == len(result.routes)
    )
    if reference and compares and result.feasible:
        path, cost = reference[0], reference[1].cost
        facts.append(("gap", f"{result.cost / cost - 1:z.2%} to {number(cost)} in {path.name}"))
    facts += display.balance_facts(result, counts_idle=search.balance_idle)
    facts += display.search_facts(result)
    return facts + display.unserved_facts(result)


def _print_json(result: Result) -> bool:
    def print_it() -> None:
        sys.stdout.write(format_json(result))
        sys.stdout.flush()

    if cause := failure_of(print_it, unless=BrokenPipeError):
        say(f"error: standard output could not be written ({cause})")
        rescue(result)
    return not cause

"""`dant report`."""

from pathlib import Path

from dant import read_plan
from dant.cli import display, streams
from dant.cli.options import InstanceOptions
from dant.cli.outputs import Outputs, require_formats, require_targets, wrote
from dant.cli.status import Status
from dant.errors import warn
from dant.model.reading import matrix_files
from dant.terminal import show


def report(
    instance: Path, solution: Path, output: list[Path], options: InstanceOptions, tiles: str | None
) -> int:
    require_formats(output, tiles)
    inputs = [instance, solution, *options.files]
    streams.require_input(inputs)
    require_targets(output, inputs)
    problem = options.read(streams.source(instance))
    require_targets(output, matrix_files(problem.reading))
    with options.strict_warnings():
        outputs = Outputs(output, problem, tiles)
        plan = read_plan(streams.source(solution), problem, encoding=options.encoding)
    if not plan.feasible:
        warn(f"the plan is not feasible: {plan.violations[0]}; dant check lists every violation")
    written = outputs.deliver(plan)
    show([*display.plan_facts(plan), *wrote(written)], streams.for_the_summary(output))
    if outputs.signal:
        return 128 + outputs.signal
    return Status.of(plan.feasible, delivered=len(written) == len(output))

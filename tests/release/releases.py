"""For each release: its samples, and how they are read, solved and given to its commands."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import dant

ROUNDINGS = "exact", "nearest", "dimacs", "floor", "ceil"


class Paused(NamedTuple):
    """A solve whose checkpoint was saved after `rounds` rounds."""

    instance: str
    options: dict
    rounds: int = 5


@dataclass(frozen=True)
class Release:
    commit: str
    checkpoint_format: int
    # Each sample's file, and the options that complete it.
    instances: dict[str, tuple[str, dict]]
    # The sample whose objects show their attributes.
    shown: str
    checkpoints: dict[str, Paused]
    # They run in a copy of the folder. With those of earlier releases, they use every flag.
    commands: list[str]

    @property
    def folder(self):
        return Path(__file__).with_name(self.commit)

    def read(self, name):
        file, options = self.instances[name]
        paths = {key: self.folder / v for key, v in options.items() if isinstance(v, str)}
        return dant.read(self.folder / file, **options | paths)

    def plan_files(self, name):
        answer = ["vroom.json"] if self.instances[name][0].endswith(".json") else []
        return [f"{name}-plan.{extension}" for extension in ["sol", "json", "csv", "xlsx", *answer]]

    def solve(self, checkpoint, *, pause):
        """Starts or resumes the solve of a checkpoint in the current folder."""
        name, options, rounds = self.checkpoints[checkpoint]
        return dant.solve(
            self.read(name),
            checkpoint=checkpoint,
            progress=lambda state: pause and state.rounds >= rounds,
            **options,
        )


_SHORT = {"rounds": 10, "sub_iterations": 6, "ants": 3, "seed": 7}
# Enough work for a colony, whose ants cool in round 15 and recombine in round 32.
_COLONY = {"rounds": 60, "sub_iterations": 30, "seed": 7}

_MIXED = "--fleet fleet.csv --costs costs.csv --times times.csv"
_UNIFORM = "--capacity 90 --vehicles 20 --max-duration 9:00 --open-routes --speed 30"
_UNIFORM += " --depot depot --rounding exact --encoding utf-8"
_ANTS = "--ants 4 --alpha 2 --beta 3 --persistence 0.9 --elitists 3 --neighborhood 5"
_ANTS += " --master-iterations 1 --sub-iterations 2 --subproblems 2 --parallel-subproblems 1"
_FIRST_COMMANDS = [
    "--version",
    "solve --preset fast --rounds 0 --json",
    f"solve mixed.csv {_MIXED} --rounds 1 --initial mixed-plan.xlsx --json -q -o out.geojson",
    f"solve mixed.csv {_UNIFORM} --time-limit 60 --patience 1 --target 1e9 --json",
    f"solve plain.vrp --preset paper --rounds 1 --seed 2 --threads 1 {_ANTS} --json",
    "solve plain.vrp --rounds 1 --checkpoint out.checkpoint --quiet --output out.json",
    "solve partial.csv --capacity 10 --vehicles 2 --json",
    "solve partial.csv --capacity 1",
    "solve absent.vrp",
    f"check mixed.csv mixed-plan.json {_MIXED} --json",
    f"check mixed.csv mixed-plan.csv {_UNIFORM} --json",
    *(f"check plain.vrp plain-plan.sol --rounding {rule} --json" for rule in ROUNDINGS),
    f"report mixed.csv mixed-plan.sol {_MIXED} -o out.csv -o out.xlsx -o out.json -o out.sol",
    f"report mixed.csv mixed-plan.csv {_UNIFORM} --output out.png -o out.svg -o out.html",
    "generate --customers 9 --seed 2 --layout clustered --capacity 50 --output out.vrp",
    "generate --layout uniform -o out.vrp",
]

_FIRST = Release(
    "c9a8fac",
    checkpoint_format=1,
    instances={
        "plain": ("plain.vrp", {}),
        "mixed": ("mixed.csv", {"fleet": "fleet.csv", "costs": "costs.csv", "times": "times.csv"}),
        "partial": ("partial.csv", {"capacity": 10, "vehicles": 2}),
    },
    shown="mixed",
    checkpoints={
        f"{name}-{preset}.checkpoint": Paused(name, _SHORT | {"preset": preset})
        for name in ("plain", "mixed")
        for preset in ("fast", "paper")
    },
    commands=_FIRST_COMMANDS,
)

_FULL = "full.csv --fleet fleet.csv"
# ROUTER stands for the URL of a mock on loopback.
_WEEK = "week.xlsx --sheet Orders --date 2030-01-07 --start 07:30 --column demand=Crates --strict"
_WEEK += " --margin 5 --capacity 40 --roads ROUTER"
_TILES = "--tiles ROUTER/{z}/{x}/{y}.png"
_TABLES = "-o out.json -o out.csv -o out.xlsx -o out.geojson"
_SECOND_COMMANDS = [
    f"inspect {_FULL} --costs costs.csv --times costs.csv --depot North --depot South",
    f"inspect {_WEEK} --vehicles 9 --max-duration 9:00 --open-routes",
    "inspect full.csv --speed 30 --rounding exact --encoding utf-8",
    f"solve {_FULL} --rounds 2 --balance 1 --initial full-plan.csv --json",
    f"solve {_FULL} --rounds 2 --keep full-plan.json --now 10:30 --json",
    f"solve {_WEEK} --rounds 1 {_TILES} --json -o out.html -o out.geojson",
    "solve shared.json --rounds 2 -o out.vroom.json",
    "solve located.json --rounds 2 --roads ROUTER -o out.vroom.json",
    "check full.csv full-plan.xlsx --fleet fleet.csv --json",
    "check shared.json shared-plan.vroom.json --json",
    f"check {_WEEK} week.sol --json",
    f"report {_FULL} full-plan.sol {_TABLES}",
    f"report {_WEEK} week.sol {_TILES} -o out.html -o out.json",
    "report paced.json paced-plan.json -o out.vroom.json",
]

_SECOND = Release(
    "01be022",
    checkpoint_format=3,
    instances={
        "plain": ("plain.vrp", {}),
        "full": ("full.csv", {"fleet": "fleet.csv"}),
        "shared": ("shared.json", {}),
        "paced": ("paced.json", {}),
        "priced": ("priced.json", {}),
    },
    shown="full",
    checkpoints={
        "plain-cooling.checkpoint": Paused("plain", _COLONY, 15),
        "plain-recombining.checkpoint": Paused("plain", _COLONY, 32),
        "plain-paper.checkpoint": Paused("plain", _SHORT | {"preset": "paper"}),
        "full.checkpoint": Paused("full", _SHORT),
        "full-balance.checkpoint": Paused("full", _SHORT | {"balance": 1.0}),
        "plain-balance.checkpoint": Paused("plain", _SHORT | {"balance": 0.5}),
        **{f"{name}.checkpoint": Paused(name, _SHORT) for name in ("shared", "paced", "priced")},
    },
    commands=_SECOND_COMMANDS,
)

# The oldest first.
RELEASES = {release.commit: release for release in (_FIRST, _SECOND)}

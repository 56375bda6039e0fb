"""The algorithm's settings, and the two presets."""

import math
from dataclasses import dataclass, replace
from typing import Any, Literal

from dant.errors import InputError
from dant.model import limits

Preset = Literal["fast", "paper"]


@dataclass(frozen=True)
class Settings:
    """The settings that decide the routes after a given number of rounds. A field that is None
    adapts to the instance."""

    preset: Preset
    master_iterations: int
    sub_iterations: int
    subproblems: int | None = None
    seed: int = 1
    ants: int | None = None
    alpha: float = 5.0
    beta: float = 5.0
    persistence: float = 0.95
    elitists: int = 6
    neighborhood: int | None = None
    balance: float = 0.0
    balance_idle: bool = False
    fewest_vehicles: bool = False

    def __post_init__(self) -> None:
        limits.require_count("seed", self.seed, 0, 2**64 - 1)
        limits.require_count("master_iterations", self.master_iterations, 0)
        limits.require_count("sub_iterations", self.sub_iterations)
        limits.require_count("elitists", self.elitists, high=10_000)
        limits.require_number("alpha", self.alpha, high=1000)
        limits.require_number("balance", self.balance, high=1000)
        limits.require_number("beta", self.beta, high=1000)
        limits.require_number("persistence", self.persistence, high=1)
        if self.balance_idle and not self.balance:
            raise InputError("--balance-idle needs a weight, as in --balance 1")
        if self.balance_idle and self.fewest_vehicles:
            raise InputError(
                "--balance-idle spreads the work over all vehicles, and --fewest-vehicles over as"
                " few as will do; choose one"
            )
        for name in "ants", "neighborhood", "subproblems":
            if (value := getattr(self, name)) is not None:
                limits.require_count(name, value, high=100_000)

    @staticmethod
    def of(preset: str, **changes: Any) -> "Settings":
        """A preset with those of the `changes` that are not None."""
        if preset not in _PRESETS:
            raise InputError(f"preset is {preset!r}, not one of {', '.join(_PRESETS)}")
        given = {name: value for name, value in changes.items() if value is not None}
        return replace(_PRESETS[preset], **given)

    def require_fit(self, customers: int) -> None:
        if self.preset == "paper" and customers > limits.PAPER_CUSTOMERS:
            raise InputError(
                f"the paper preset needs memory for every pair of customers, and is limited to"
                f" {limits.PAPER_CUSTOMERS:,}; use the fast preset for these {customers:,}"
            )

    def paper_rounds(self, customers: int) -> int:
        """The paper makes twice as many iterations as there are customers."""
        return math.ceil(2 * customers / (self.master_iterations + self.sub_iterations))


_PRESETS = {
    "fast": Settings("fast", master_iterations=0, sub_iterations=150),
    "paper": Settings("paper", master_iterations=1, sub_iterations=150, subproblems=2),
}

"""Shipments as Li and Lim list them, which VRPLIB's PICKUP_AND_DELIVERY_SECTION repeats.

A node's row has its amount, window and service time, and then the number of its pickup and of its
delivery, of which one is 0.
"""

from collections.abc import Callable, Sequence
from typing import Any

from dant.errors import InputError
from dant.model.arrays import Floats

FIELDS = ["demands", "window start", "window end", "service_times", "groups"]


def arguments(
    rows: Floats, ids: Sequence[int], locate: Callable[[str, int], str | None], depots: int
) -> dict[str, Any]:
    """The arguments of `Instance` that these rows give."""
    node_of = {id_: node for node, id_ in enumerate(ids) if node >= depots}
    amounts, partners = rows[:, 0].tolist(), rows[:, 4:6].tolist()
    shipments = []
    for node in node_of.values():
        pickup, delivery = partners[node]
        other = node_of.get(pickup or delivery)
        cause = ""
        if other is None or partners[other] != ([0, ids[node]] if pickup else [ids[node], 0]):
            cause = "the shipment has one half only: no other stop names this one as its partner"
        elif amounts[other] != -amounts[node] or (amounts[node] < 0 and not pickup):
            cause = f"{amounts[node]:g} and its partner's {amounts[other]:g} are not one amount"
        if cause:
            raise InputError(f"{locate('demands', node)}: {cause}")
        if delivery:
            shipments.append((node, other, amounts[node]))
    return {"shipments": shipments, "time_windows": rows[:, 1:3], "service_times": rows[:, 3]}

"""Positions for addresses: from an OpenStreetMap extract, or from a server that the user names."""

from dant.roads import CREDIT

# It differs from `CREDIT`, by which `read_plan` tells that a plan was made on roads.
POSITIONS_CREDIT = f"Positions {CREDIT}"

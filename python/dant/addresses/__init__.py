"""Positions for addresses: from an OpenStreetMap extract, or from a server that the user names."""

from dant.roads import CREDIT

# A plan that is read back is known to have been made on roads by `CREDIT` alone.
POSITIONS_CREDIT = f"Positions {CREDIT}"

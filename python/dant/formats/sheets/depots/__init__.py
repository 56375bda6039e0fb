"""Depots that are given by their places: by --depot-at, or in the fleet table. `sites.py` joins
them to the depots among the stops."""

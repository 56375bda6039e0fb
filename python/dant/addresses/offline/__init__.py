"""Addresses from an OpenStreetMap extract. Nothing leaves the machine."""

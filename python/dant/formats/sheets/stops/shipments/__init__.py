"""Shipments that have their pickup and their delivery on one row."""

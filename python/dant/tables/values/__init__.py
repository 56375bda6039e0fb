"""Parsers for one cell: numbers, units, dates, times, windows, positions and ids."""

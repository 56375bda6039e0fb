"""Periods of traffic, from the option `traffic` or from a table."""

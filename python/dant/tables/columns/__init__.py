"""Parsers for whole columns of a `Table`. They settle what one cell leaves open, such as the unit,
the date, or whether 8.30 is a time of day."""

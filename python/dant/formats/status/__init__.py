"""The status of a day: a table with a row for each stop or vehicle that has news."""

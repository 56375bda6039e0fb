"""Finds a grid's header row, and gives each column a role by its heading. The result is a `Table`,
which collects the faults of its cells."""

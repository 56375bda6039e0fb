"""A planner's spreadsheets: the table of stops, the table of vehicles, and the kinds of load and
the choices of columns that the two share."""

"""A table of vehicles: a row for each vehicle type of the fleet."""

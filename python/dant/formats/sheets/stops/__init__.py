"""A table of stops: the planner's list of deliveries."""

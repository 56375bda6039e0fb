"""The search as Python steers it: its rounds, their schedule, and its start and end."""

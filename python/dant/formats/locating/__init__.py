"""A sheet of addresses, written back with their positions: the work of `dant locate`."""

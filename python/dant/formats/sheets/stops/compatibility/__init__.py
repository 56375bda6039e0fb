"""Which vehicles may or should serve a stop. These columns are read once the fleet is known."""

"""`dant serve`: VROOM's HTTP interface, answered by a pool of worker processes."""

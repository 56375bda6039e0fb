"""MPI ranks that solve together: how they start, exchange messages, and divide the cores and the
work. A single process is the case of one rank."""

"""Ranks that solve together. A single process is the case of one rank."""

"""Ranks that solve together. A single process is a team of one."""

"""VROOM's plan mode: the times and the violations of routes that a request dictates."""

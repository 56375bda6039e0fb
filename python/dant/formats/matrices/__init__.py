"""Matrices of costs or travel times, from arrays, frames, tables and OSRM's JSON."""

"""Instances and plans as values, with no files and no search."""

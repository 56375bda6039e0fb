"""Instances and plans in files. The extension, and failing that the content, picks the format."""

from dant.files.instances import read
from dant.files.plans import read_plan, write

__all__ = ["read", "read_plan", "write"]

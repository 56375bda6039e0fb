"""Instances and plans in files. The extension, and failing that the content, picks the format."""

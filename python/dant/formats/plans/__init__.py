"""Plans in files: a module for each format, its reader beside its writer. `files.py` picks the
format by the extension."""

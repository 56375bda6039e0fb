"""The command line: a module for each command, and the handling of options, outputs and signals."""

"""Instances and plans in files, with a folder for each large format. `reader.py` has the steps of
`read`: a format's reader makes a `Draft`, the options change it, and it becomes an instance."""

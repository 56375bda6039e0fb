"""The depots in a table of stops: which rows they are, and the rows that are added for others."""

"""Where the stops are: their columns of positions and addresses, and the doubts about them."""

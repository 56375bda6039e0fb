"""A plan for people to look at: pictures, the page and the drivers' sheets."""

"""Travel times, distances and geometry from a router: an OSRM server, or an extract on disk."""

# The attribution that must appear wherever the roads' data is shown.
CREDIT = "© OpenStreetMap contributors"

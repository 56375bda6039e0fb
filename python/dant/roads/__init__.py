"""Travel times, distances and geometry from a router: an OSRM server, or an extract on disk."""

# Owed wherever the roads' data shows.
CREDIT = "© OpenStreetMap contributors"

CAR = "car"
PROFILES = CAR, "bicycle", "foot"

"""Addresses looked up on a Nominatim or Photon server."""

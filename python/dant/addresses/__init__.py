"""Positions for addresses: from an OpenStreetMap extract, or from a geocoder that the user names."""

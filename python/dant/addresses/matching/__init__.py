"""From a typed address to its match among known houses, streets and towns: those of an extract, or
those of a server's answer."""

"""Bytes to checked numbers: encodings, sheets, units and the layouts of exports. Knows no scenario."""

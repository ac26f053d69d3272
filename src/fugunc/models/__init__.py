"""The equations. Imports NumPy, SciPy and nothing else of fugunc."""

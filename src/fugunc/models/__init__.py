"""The equations. Imports NumPy, SciPy and no other stage."""

"""Reads the distributions: each entry of [uncertainty] and [variability], the sets, and the correlations."""

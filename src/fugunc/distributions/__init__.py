"""Families, truncation, fits, posteriors and the copula. Numbers in, numbers out; opens no file."""

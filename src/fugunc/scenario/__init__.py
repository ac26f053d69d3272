"""Joins models, files and distributions: the schema, sets, cases, and which spread falls on which input."""

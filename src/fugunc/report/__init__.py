"""Figures, tables and HTML. Reads a result and computes no statistics."""

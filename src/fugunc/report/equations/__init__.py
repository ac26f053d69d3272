"""Typeset equations, made from the formulas that a result stores."""

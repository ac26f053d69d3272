"""Residues on food, granules and treated seed, after US EPA's T-REX and T-HERPS."""

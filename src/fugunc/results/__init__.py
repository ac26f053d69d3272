"""The typed rows of each table, how they are stored, and safe writes."""

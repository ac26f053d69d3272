"""Values to fit or resample, from a list, a plain table or ECOTOX. `data_table.py` leads."""

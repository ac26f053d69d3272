"""A table with a case in each row and an input in each column. `case_table.py` leads."""

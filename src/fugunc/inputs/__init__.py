"""Reads what users give: scenario files, tables, units and distributions."""

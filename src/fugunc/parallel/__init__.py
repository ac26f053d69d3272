"""Work side by side. `workers.py` has the one interface, which threads, processes and a Dask cluster all offer."""

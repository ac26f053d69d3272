"""Narrows the uncertain inputs with measured values of the outputs."""

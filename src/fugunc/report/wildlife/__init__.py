"""The grid of many RQs, and the food chain."""

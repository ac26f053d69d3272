"""The equations as plain functions, apart from the models that run them. ``fugunc.equations`` makes them public."""

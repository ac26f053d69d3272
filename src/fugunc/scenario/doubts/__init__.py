"""The doubts that can be told before any draw, one module for each kind."""

"""Mackay's Levels I to IV, and the environments that they run in."""

"""Fits the shipped spreads to measurements, and checks them on chemicals that were left out."""

"""Sampling, exceedance, sensitivity and refinement, for any declared model."""

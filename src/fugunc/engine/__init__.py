"""Draws, batches and workers. Calls the estimators and fills the result's rows, for any declared model."""

"""Arrays of draws to estimates with intervals. Knows no scenario, worker or table."""

"""Sets runs side by side: what changed between them, their verdicts and their curves."""

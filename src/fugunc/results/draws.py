"""How draws are laid out in a result."""

IN_MEMORY_BYTES = 200 * 2**20
DIMENSIONS = ("case", "replicate", "draw")
GROUPS = ("draws", "inputs")

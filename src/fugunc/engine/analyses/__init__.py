"""What is worked out from a case's draws, one module for each analysis."""

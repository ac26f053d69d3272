"""The parts of the report: its first page, its body and its annexes."""

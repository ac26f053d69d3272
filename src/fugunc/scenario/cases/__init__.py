"""Makes each case whole: its values, its series, and the distribution of each input."""

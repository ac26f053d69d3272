"""Each case against the protection goal: the verdict, the rate that passes, studies and robustness."""

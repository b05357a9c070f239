"""What the kinds with levels share: a verdict for every m, and the growth of the run's length."""

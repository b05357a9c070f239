"""The search for long runs with two clusters."""

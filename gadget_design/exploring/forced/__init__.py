"""The search for forced runs."""

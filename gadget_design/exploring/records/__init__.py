"""From the procedures that a search for long runs found to proved gadgets."""

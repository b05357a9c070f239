"""From what a search found to an ordinary model, and to whole numbers for it."""

"""The search for long runs in which each point goes at most so many levels from its own."""

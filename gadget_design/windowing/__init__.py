"""The exact search for the longest runs within a window, in floating point. It proves nothing."""

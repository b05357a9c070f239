"""The floating-point search for forced gadgets. It proves nothing."""

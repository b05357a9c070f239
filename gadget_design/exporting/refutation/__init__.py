"""A certificate that nothing works, or nothing better, as a proof for a paper."""

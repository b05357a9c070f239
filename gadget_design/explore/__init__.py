"""Finding new constructions: geometry first, schedule second, small integers last."""

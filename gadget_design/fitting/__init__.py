"""Real positions in any dimension, found in floating point. Nothing here is a proof."""

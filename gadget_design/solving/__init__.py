"""From a model to the smallest integer positions: one encoding, and a back end for each solver."""

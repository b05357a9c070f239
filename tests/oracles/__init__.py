"""Plain versions of what the product does, written from the definitions alone."""

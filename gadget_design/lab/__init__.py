"""The real algorithms, on a gadget's instances and on a user's points."""

"""Making certificates. Floating point may guide this; ``check`` decides whether one holds."""

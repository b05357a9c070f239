"""``explore`` and ``gallery``: search, construct, prove, and keep the records."""

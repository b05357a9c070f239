"""``explore`` and ``gallery``. One loop runs every search, and each search has a folder."""

"""From the keys of a model, in a file or in Python, to a ``Model``. Start at ``kinds``."""

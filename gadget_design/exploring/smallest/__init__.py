"""``smallest``: decide every plan of a class. ``check/census/plan_class.py`` defines it."""

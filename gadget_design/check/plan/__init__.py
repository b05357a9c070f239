"""What can be proved of a plan, a tower whose ends are left open: that no ends can help.

middle    the inequalities that every completion must meet
checks    these, as the entry in the table of kinds
"""

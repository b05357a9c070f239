"""What can be proved of a plan, a tower whose ends are left open: that no ends can help.

middle        the inequalities that every completion must meet
checks        these, in the place of a tower's; ordinary certificates then serve for plans
certificate   a proof in parts, for where one of those cannot
"""

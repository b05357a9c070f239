"""What is asked of the engine in ``cones``. Each question says how to look at one case.

real_point      Do any real positions work at this scale?
symbolic        The same with exact roots, and for a range of scales
every_scale     Does any scale work?
conflict        Which few moves rule everything out?
rough_conflict  The same in floating point alone
cancelling      Do some gains add up to nothing? This needs no cases.
box             Does a region hold a whole gadget?
listing         Which are the best whole gadgets, in order?
worst_case,
longest_run,
shortest_run    Do any n points of the line have a longer run?
"""

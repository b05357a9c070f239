"""Certificates with exact square roots, in which the scale may be a variable.

numbers     polynomials in the scale, whose coefficients are sums of square roots
scales      ranges of scales, and the sign of a polynomial on one
facts       a move's condition and its facts, in such numbers
cases       the checker of a tree of cases
regular     the same for bare moves among the regular levels of a tower
"""

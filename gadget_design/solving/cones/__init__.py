"""The one engine: branching on the signs of linear forms.

A move improves if |u| is above a multiple of |v|, for two linear forms u and v. Once the sign of u
is chosen, that is two linear inequalities. So the positions that work are a union of cones, and
every question about them is a search through choices of signs.

cases           the search, and its tree. Start here.
splits          the ways to split a case
rows            facts and moves in floating point, which guide the search and prove nothing
simplex, exact  exact refutations: with rational coefficients, and with roots or a variable scale
vertices        a cone by its vertices, where few variables meet many forms
slope           rational stand-ins for roots
lattice,
whole_points    the whole points of a cone
"""

"""From a model to the smallest integer positions, or to a proof that there are none.

api, request, ranking       ``solve``. Start here.
any_scale, threshold        all scales, and the smallest one
cones/                      the one engine, which branches on the signs of linear forms
questions/                  what is asked of it
certificates/               a finished tree, written down
milp/                       the integer program, and the solvers behind it
fitting/                    positions off the line
completing/                 the ends of a plan
"""

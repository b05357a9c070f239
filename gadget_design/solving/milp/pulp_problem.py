"""A program as a PuLP problem, for CBC and for LP and MPS files."""

import pulp

from gadget_design.solving.milp.program import Program, Terms


def pulp_problem(
    program: Program, slack: float = 0
) -> tuple[pulp.LpProblem, list[pulp.LpVariable]]:
    problem = pulp.LpProblem("gadget", pulp.LpMinimize)
    variables = [
        problem.add_variable(name, low, high, pulp.LpContinuous if derived else pulp.LpInteger)
        for name, low, high, derived in program.variables
    ]

    def expression(terms: Terms) -> pulp.LpAffineExpression:
        return pulp.LpAffineExpression([(variables[number], c) for number, c in terms.items()])

    # PuLP leaves out a variable that nothing mentions.
    problem.setObjective(expression(dict.fromkeys(range(len(variables)), 0) | program.objective))
    for terms, bound in program.plain_rows():
        problem += pulp.LpConstraint(
            expression(terms or {0: 0}), pulp.LpConstraintGE, rhs=bound - slack
        )
    return problem, variables

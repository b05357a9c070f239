"""What a domain asks of the values, with the scale as a variable."""

from gadget_design.check.facts import domain_facts
from gadget_design.check.kinds import in_scale
from gadget_design.check.symbolic.facts import SymbolicFact, combination
from gadget_design.model.domain import Domain
from gadget_design.model.linear import ONE
from gadget_design.model.model import Model


def symbolic_domain_facts(model: Model, domain: Domain) -> list[SymbolicFact]:
    """Those of ``domain_facts`` in their order, but with no side condition divided down."""
    box = Domain(min=domain.min, max=domain.max)
    facts = [SymbolicFact(*fact) for fact in domain_facts(model, box, None)]
    one = facts[0].form
    for condition in model.linear_conditions(domain):
        parts = [(condition.terms.get(ONE, 0), one)]
        for term, factor in condition.terms.items():
            if term != ONE:
                parts.append((factor, (*in_scale(model).variable(model, term), 0)))
        for sign in (1, -1) if condition.relation == "=" else (1,):
            form = combination([(sign * factor, each) for factor, each in parts])
            facts.append(SymbolicFact(form, strict=condition.relation == ">"))
    return facts

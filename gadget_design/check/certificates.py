"""The kinds of certificate, and ``check_certificate``."""

from gadget_design.check.census.certificate import CENSUS, CensusCertificate
from gadget_design.check.certificate import BoxCertificate, Certificate
from gadget_design.check.plan import certificate as plan
from gadget_design.check.proof import Proof
from gadget_design.check.worst_case import certificate as worst_case
from gadget_design.model import documents
from gadget_design.model.documents import Table
from gadget_design.model.errors import InputError, located
from gadget_design.model.files import FilePath
from gadget_design.model.plain import plain_arguments
from gadget_design.model.solution import read_result

PROOFS: dict[str, type[Proof]] = {
    plan.PROVES: plan.PlanCertificate,
    worst_case.PROVES: worst_case.WorstCaseCertificate,
    CENSUS: CensusCertificate,
}
"""By the key ``proves`` of their files. The two oldest kinds have no such key."""


def parse_certificate(document: Table, path: FilePath) -> Proof:
    """This does not check it."""
    with located(path):
        documents.check_format(document)
        if "proves" in document:
            kind = PROOFS[documents.choice(document["proves"], "proves", PROOFS)]
        else:
            kind = BoxCertificate if "trees" in document else Certificate
        return kind.parse(document, path)


@plain_arguments()
def check_certificate(certificate: Proof | FilePath) -> str | None:
    """Check a certificate in exact arithmetic. Returns its first flaw, or None if it has none.

    :param certificate: One that a function has returned, or its file.

    >>> check_certificate(solve("paper", certify=True).certificate) is None
    True
    """
    if not isinstance(certificate, Proof):
        certificate = parse_certificate(*read_result(certificate))
    certificate.require_sense()
    try:
        certificate.check()
    except InputError as flaw:
        return str(flaw)
    return None

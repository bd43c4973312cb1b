"""The figures that the manual quotes from the current release, each made from its audit."""

from collections import Counter

from ferryfit.report.audit_records import Audit
from ferryfit.workspace import bundled


def version(audit: Audit) -> str:
    """The latest bundled release."""
    return bundled().versions()[-1]


def vessels(audit: Audit) -> str:
    """The number of bundled vessels."""
    return f"{audit['tables']['vessels']:,}"


def models(audit: Audit) -> str:
    """The number of models in the release."""
    return str(_statuses(audit)["refit"] + _statuses(audit)["carried"])


def refitted_models(audit: Audit) -> str:
    """How many of them are refitted."""
    return str(_statuses(audit)["refit"])


def carried_models(audit: Audit) -> str:
    """How many of them are carried from their publications."""
    return str(_statuses(audit)["carried"])


def _statuses(audit: Audit) -> Counter[str]:
    return Counter(model["status"] for model in audit["models"].values())

"""The worked example of the guide to routes."""

from ferryfit.engine import Brief, design
from ferryfit.jobs.stages import rebuild
from ferryfit.report.audit_records import Audit
from ferryfit.report.terminal._route import route_rows, route_title
from ferryfit.workspace import bundled


def route_example(_: Audit) -> str:
    """The route's section of the printout, with no line wrapped."""
    brief = Brief("PC", passengers=200, service_speed_kn=24, route_nm=12, crossings_per_year=4000)
    ship = design(brief, rebuild(bundled()).candidate())
    lines = [f"  {label:<20}{value}" for label, value in route_rows(ship)]
    return "\n".join(["```text", route_title(ship), *lines, "```"])

"""The figures that the manual quotes on the bundled builders' levels."""

from ferryfit.report.audit_records import Audit

MEASURES = ("length", "beam", "draught", "power", "deadweight", "price")


def builder_count(audit: Audit) -> str:
    """The number of bundled builders that have a level."""
    return str(len(audit["builders"]["each"]))


def builder_errors(audit: Audit) -> str:
    """A table of the median errors on those builders' ships, without their levels and with."""
    builders = audit["builders"]
    tested = [builders["against_fleet"][measure] for measure in MEASURES]
    rows = [
        ["", *map(str.capitalize, MEASURES)],
        ["---"] * (len(MEASURES) + 1),
        ["Error at the fleet's level", *(f"{each['rival_error']:.1%}" for each in tested)],
        ["At the builder's", *(f"{each['error']:.1%}" for each in tested)],
        ["Verdict", *(each["verdict"] for each in tested)],
        ["Inside its band", *(f"{builders['bands_hold'][measure]:.0%}" for measure in MEASURES)],
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)

"""The builders' levels in words, for the audit, the report and `add`."""

import shlex
from collections.abc import Collection, Iterator, Mapping
from typing import TYPE_CHECKING

from ferryfit.calibrate.records import Comparison, _BuildersRecord
from ferryfit.report.terminal.page_width import filled, items, narrow_table
from ferryfit.report.terminal.tables import paragraphs
from ferryfit.text import counted, joined, listed

if TYPE_CHECKING:
    from ferryfit.calibrate import Calibrated

STEPS = {
    "length_beam": "L/B",
    "plan_area": "area",
    "deadweight": "deadweight",
    "lightship": "lightship",
    "draught": "draught",
    "power": "power",
    "cost": "cost",
}
_MOST_LISTED = 6


def outcome(against_fleet: Mapping[str, Comparison]) -> str:
    """Where a level clearly helps and harms, with the median errors without it and with it."""
    parts = []
    for verdict, verb in (("better", "helps"), ("worse", "harms")):
        measures = [
            f"{measure} ({each['rival_error']:.1%} to {each['error']:.1%})"
            for measure, each in against_fleet.items()
            if each["verdict"] == verdict
        ]
        if measures:
            parts.append(f"{verb} in {joined(measures)}")
    return ", but ".join(parts)


def summary(builders: _BuildersRecord) -> str:
    """What the levels do over all builders together."""
    together = outcome(builders["against_fleet"]) or "makes no clear difference"
    return (
        f"`design --like-builder` has a level for {counted(len(builders['each']), 'builder')}. "
        f"Each is tested by leaving out each of its designs in turn. Over all, a level {together}."
    )


def level_rows(builders: _BuildersRecord) -> Iterator[list[str]]:
    """For each builder: its name, families and designs, and its level on each of `STEPS`."""
    for each in builders["each"]:
        levels = (f"{each['levels'][s]:.2f}" if s in each["levels"] else "-" for s in STEPS)
        yield [each["builder"], " ".join(each["families"]), str(each["designs"]), *levels]


def builders_text(builders: _BuildersRecord | None, everything: bool = False) -> str:
    """The audit's section. In short it has the builders whose level clearly helps in most."""
    if builders is None:
        return ""
    ranked = sorted(builders["each"], key=lambda each: -_gains(each["against_fleet"]))
    outcomes = {each["builder"]: outcome(each["against_fleet"]) for each in ranked}
    lines = [f"{name}: {text}" for name, text in outcomes.items() if text]
    if unclear := [name for name, text in outcomes.items() if not text]:
        lines.append(f"No clear difference: {listed(unclear, len(unclear))}")
    section = items(filled(summary(builders)), lines, None if everything else _MOST_LISTED)
    if not everything:
        return section
    header = ("builder", "families", "designs", *STEPS.values())
    return paragraphs(section, narrow_table(header, level_rows(builders)))


def _gains(against_fleet: Mapping[str, Comparison]) -> int:
    return sum(each["verdict"] == "better" for each in against_fleet.values())


def builder_hints(run: "Calibrated", codes: Collection[str]) -> Iterator[str]:
    """How to design at the level of the builders of these new ships, or how to name one."""
    from ferryfit.calibrate._builders import ships_by_builder
    from ferryfit.calibrate._tested_ships import column_of
    from ferryfit.engine.calibration._builders import LEAST_DESIGNS

    if not run.without_bands().methods.builder_levels:
        return
    ships, vessels = run.ships, run.data.trusted["vessels"]
    builders = ships_by_builder(ships, vessels)
    names = [name for name, rows in builders.items() if any(c in codes for c in ships.codes[rows])]
    for name in names[:_MOST_LISTED]:
        word = f'"{name}"' if set(name).isdisjoint('"$`\\!') else shlex.quote(name)
        count = len(set(ships.designs[builders[name]]))
        yield (
            f"{name} has {count:,} designs, enough for a level of its own. After `ferryfit refit`, "
            f"design at that level with `--like-builder {word} --release candidate`."
        )
    unnamed = zip(ships.codes, ships.designs, column_of(ships, vessels, "builder"), strict=True)
    designs = {design for code, design, name in unnamed if code in codes and not name}
    if len(designs) >= LEAST_DESIGNS:
        yield (
            f"{len(designs):,} of these designs have no builder. If one yard built them, give "
            '--set "builder=NAME", and `design --like-builder NAME` can then follow them.'
        )

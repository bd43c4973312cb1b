"""Sea trials as tables: the measured power beside the predicted."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ferryfit.report.terminal.page_width import filled, items, narrow_table
from ferryfit.report.terminal.tables import paragraphs
from ferryfit.text import counted
from ferryfit.trial_records import Trial, TrialPoint

PREDICTED = (
    "The predicted power is that of the tank series and the propulsor's efficiency, in deep water, "
    "for the ship's hull at the displacement of the trial. The ratio is measured over predicted. "
    "Where sea trials have refitted the delivered power, the corrected power is the result."
)
_MOST_SHIPS = 20


def trials_text(trials: Sequence[Trial]) -> str:
    """The section of `ferryfit audit` on sea trials; empty if there are none."""
    if not trials:
        return ""
    rest = len(trials) - _MOST_SHIPS
    more = f"`ferryfit audit --json` has {counted(rest, 'more ship')}." if rest > 0 else ""
    return paragraphs(*map(trial_text, trials[:_MOST_SHIPS]), more, filled(PREDICTED))


def trial_text(trial: Trial) -> str:
    """One ship's trial as a table, with the reason for each point that is left out."""
    points = trial["points"]
    columns = {
        "speed (kn)": [f"{p['speed_kn']:.1f}" for p in points],
        "displacement (t)": [f"{p['displacement_t']:,.1f}" for p in points],
        "measured (kW)": [_kilowatts(p["power_kw"]) for p in points],
        "predicted (kW)": [_kilowatts(p["predicted_power_kw"]) for p in points],
        "ratio": [ratio_text(p) for p in points],
    }
    if is_corrected(trial):
        columns["corrected (kW)"] = [_kilowatts(p["delivered_power_kw"]) for p in points]
    columns[""] = ["left out" if p["left_out"] else "" for p in points]
    rows = narrow_table(list(columns), list(zip(*columns.values(), strict=True)))
    heading = (
        f"Sea trial of {ship_title(trial)}, against the series {trial['series']} with "
        f"{trial.get('propulsor_title', 'water jets')}"
    )
    return paragraphs(
        f"{filled(heading)}\n{rows}",
        items("Notes", notes(trial)),
    )


def ship_title(trial: Trial) -> str:
    """The ship's name with its code, or its code alone."""
    return f"{trial['name']} ({trial['vessel']})" if trial["name"] else trial["vessel"]


def is_corrected(trial: Trial) -> bool:
    """Whether sea trials have moved the delivered power away from the prediction."""
    return any(
        abs((p["delivered_power_kw"] or 0) - (p["predicted_power_kw"] or 0)) > 0.5
        for p in trial["points"]
    )


def ratio_text(point: TrialPoint) -> str:
    """Measured over predicted power, or a dash if there is no prediction."""
    predicted = point["predicted_power_kw"]
    return f"{point['power_kw'] / predicted:.2f}" if predicted else "-"


def notes(trial: Trial) -> Iterator[str]:
    """Why points are left out, and which of the ship's dimensions are estimates."""
    reasons = Counter(point["left_out"] for point in trial["points"] if point["left_out"])
    for reason, count in reasons.items():
        yield f"Left out of the refit, {counted(count, 'point')}: {reason}."
    if trial["estimates"]:
        yield f"To fill the gaps in the ship's row, {' and '.join(trial['estimates'])}."


def _kilowatts(power: float | None) -> str:
    return "-" if power is None else f"{power:,.0f}"

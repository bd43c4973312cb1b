"""Keep the two branches of one curve joined, such as those of the catamaran's hull mass."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ferryfit.coefficients import Model
from ferryfit.fit import release_records
from ferryfit.fit.diagnostics import shape_checks
from ferryfit.fit.diagnostics.paired_comparison import compare_in_logs
from ferryfit.fit.inputs.model_rows import Selection
from ferryfit.fit.inputs.observations import Observations, numbered
from ferryfit.fit.model_specs import ModelSpec
from ferryfit.fit.result import Remark, Result
from ferryfit.physics import Array
from ferryfit.text import counted, figure, listed

FitModel = Callable[[str, ModelSpec, Selection], Result]

# The published branches are inverted over this factor on either side of their join.
_REACH = 1000


class Branches(NamedTuple):
    """The results of the models below and above a join."""

    below: Result
    above: Result


def with_one_factor(apart: Branches, join: float, fit_model: FitModel) -> Branches:
    """Rescale both published branches by one factor, from the built ships on both sides.

    Parameters
    ----------
    apart
        The branches as they were fitted to their own rows.
    join
        The input at which the published branches meet.
    fit_model
        Fits and gates a model.

    Returns
    -------
    The rescaled branches. They stay as they were if that fit fails its gates, or if they meet and
    clearly predict held-out ships better.
    """
    designs = {design for each in apart for design in _built(each).designs}
    is_too_few = len(designs) < max(each.spec.min_designs_for("rescaled") for each in apart)
    if is_too_few or not all(each.published for each in apart):
        return apart
    together = Branches(*(_fit_to_both_sides(each, apart, join, fit_model) for each in apart))
    if any(each.failed_gates for each in together):
        return apart
    return apart if _is_better_apart(apart, together.below, join) else together


def _built(result: Result) -> Observations:
    return result.rows.where(result.rows.is_built)


def _fit_to_both_sides(own: Result, apart: Branches, join: float, fit_model: FitModel) -> Result:
    below, above = (_on_branch(own, side, join) for side in apart)
    spec = own.spec.model_copy(update={"estimators": ["rescaled"], "built_first": True})
    designed = own.rows.where(~own.rows.is_built)
    selection = own.selection._replace(rows=below.followed_by(above).followed_by(designed))
    result = fit_model(own.name, spec, selection)
    result.gaps = own.gaps
    # A cross-validation fold with too few built ships falls back on the published branches.
    result.outranked = None
    if result.failed_gates or result.released is None:
        return result
    [(name, (low, high))] = result.released.range.items()
    limits = [low, join] if own is apart.below else [join, high]
    result.released = Model(own.name, {**result.released.record, "range": {name: limits}})
    text = "Both branches of this curve are rescaled by one factor, so that they still meet."
    if len(others := above if own is apart.below else below):
        text += (
            f" The factor also rests on {counted(len(others), 'ship')} of the other branch "
            f"({listed(others.labels, 3)}), shown where this branch predicts the same value."
        )
    result.remarks.append(Remark("caution" if not len(_built(own)) else "note", text))
    return result


def _on_branch(own: Result, side: Result, join: float) -> Observations:
    """The built ships of `side`, at the inputs for which `own` gives their published values."""
    rows = _built(side)
    if side is own or not len(rows):
        return rows
    assert own.published
    assert side.published
    [name] = own.spec.inputs
    inputs = np.geomspace(join / _REACH, join * _REACH, 1001)
    curve = np.log(own.published.evaluate({name: inputs}))
    moved = np.interp(np.log(side.published.evaluate(rows.inputs)), curve, np.log(inputs))
    return replace(rows, inputs={name: np.exp(moved)})


def _is_better_apart(apart: Branches, together: Result, join: float) -> bool:
    below, above = (each.released for each in apart)
    assert below
    assert above
    meets = abs(shape_checks.jump(below, above, join)) <= shape_checks.JUMP_TOLERANCE
    if not (meets or shape_checks.crossing(below, above, join)):
        return False
    rows, held_out = together.rows, np.concatenate([_held_out(each) for each in apart])
    rival = together.fits[()].held_out
    return compare_in_logs(rows.response, held_out, rival, numbered(rows.designs)).is_clear


def _held_out(result: Result) -> Array:
    """The built ships of a branch, predicted by an equation that was not fitted to them."""
    if result.status == "refit":
        return np.asarray(result.fits[()].held_out[result.rows.is_built])
    assert result.published
    return np.asarray(result.published.evaluate(_built(result).inputs))


def keep_joined(branches: Branches, join: float) -> float | None:
    """Make two branches meet: at a new join where they cross, or else by carrying both.

    The results get a remark if there was a jump. Returns the new join, or None if it stays.
    """
    below, above = branches
    if below.released is None or above.released is None:
        return None
    step = shape_checks.jump(below.released, above.released, join)
    if abs(step) <= shape_checks.JUMP_TOLERANCE:
        return None
    fault = f"a jump of {step:+z.0%} from {below.name} to {above.name} at {figure(join)}"
    refitted = [result for result in branches if result.status == "refit"]
    meeting = shape_checks.crossing(below.released, above.released, join) if refitted else None
    if meeting:
        remark = Remark("caution", f"To avoid {fault}, the branches now join at {figure(meeting)}.")
    elif refitted:
        for result in refitted:
            result.failed_gates.append(f"the refit would leave {fault}")
            result.obstacle = "join"
            result.released = release_records.carried_model(result)
        remark = Remark(
            "caution", f"A refit would leave {fault}, and the branches cross nowhere near."
        )
    else:
        remark = Remark("fault", f"There is {fault}.")
    below.remarks.append(remark)
    above.remarks.append(remark)
    return meeting

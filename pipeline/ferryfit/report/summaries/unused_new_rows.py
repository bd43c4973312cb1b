"""The rows that are about to be added and that some equation would not use, with the reasons."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import cached_property

from ferryfit.fit._reasons import facts_of
from ferryfit.fit.refit import Refit
from ferryfit.report.summaries.row_use import row_keys, row_use, trial_points
from ferryfit.text import counted, in_sentence, joined

_MOST_NAMED, _MOST_REASONS, _MOST_GAPS = 5, 8, 3

Cases = dict[str, dict[str, list[str]]]
"""For each reason: the keys of the rows that it concerns, by the model that leaves them out."""


class RowNames:
    """Rows as a person would name them: a ship by its name, and a run by its hull and speed."""

    def __init__(self, run: Refit) -> None:
        self._tables = run.data.trusted

    @cached_property
    def _ships(self) -> dict[str, str]:
        ships = self._tables["vessels"]
        pairs = zip(ships["code"].tolist(), ships["name"].tolist(), strict=True)
        return {code: name if isinstance(name, str) and name else code for code, name in pairs}

    @cached_property
    def _points(self) -> dict[str, tuple[str, str, str]]:
        """What each measured point is called, what it is of, and its speed."""
        trials, runs = self._tables["trials"], self._tables["tank_runs"]
        points = {
            key: ("trial point", self._ships.get(ship, ship), f"{speed:g} kn")
            for key, ship, speed in zip(
                row_keys("trials", trials), trials["vessel"], trials["speed_kn"], strict=True
            )
        }
        return points | {
            key: ("tank run", hull, f"Fn {froude:g}")
            for key, hull, froude in zip(
                row_keys("tank_runs", runs), runs["hull"], runs["froude_number"], strict=True
            )
        }

    def of(self, keys: Collection[str]) -> str:
        """The rows as the subject of a sentence."""
        if not all(key in self._points for key in keys):
            return joined((self._ships.get(key, key) for key in keys), _MOST_NAMED)
        nouns, owners, speeds = zip(*(self._points[key] for key in keys), strict=True)
        if len(keys) == 1:
            return f"The {nouns[0]} of {owners[0]} at {speeds[0]}"
        text = f"{counted(len(keys), nouns[0])} of {joined(dict.fromkeys(owners), _MOST_NAMED)}"
        is_one_curve = len(set(owners)) == 1
        return f"{text} (at {joined(dict.fromkeys(speeds), 4)})" if is_one_curve else text


def unused_new_rows(run: Refit, keys: Collection[str]) -> Iterator[str]:
    """Account for the new rows that a model is offered and does not use, or that none uses.

    Parameters
    ----------
    run
        The refit with the new rows.
    keys
        Their keys. The trial points of new ships are included.

    Yields
    ------
    A sentence or two for each reason. Missing values come last, and share a line if they are many.
    """
    new, use, names = {*keys, *trial_points(run, keys)}, row_use(run), RowNames(run)
    cases = _cases({name: rows.unused for name, rows in use.models.items()}, new)
    told = {key for models in cases.values() for key in _rows(models)}
    idle = {key: why for rows in use.stored_only.values() for key, why in rows.items()}
    for why, models in _cases({"": idle}, new - told).items():
        yield f"{_subject(_rows(models), names)} not used for any equation: {why.rstrip('.')}."
    gaps = [why for why in cases if facts_of(why).lacks]
    stated = sorted(cases.keys() - set(gaps), key=lambda why: (-len(_rows(cases[why])), why))
    for why in stated[:_MOST_REASONS]:
        yield _line(why, cases[why], names, run)
    if rest := [cases[why] for why in stated[_MOST_REASONS:]]:
        yield _line("`ferryfit explain MODEL --all` gives the reason", _union(rest), names, run)
    if len(gaps) > _MOST_GAPS:
        yield _gaps_line({why: cases[why] for why in gaps}, names)
    else:
        yield from (_line(why, cases[why], names, run) for why in gaps)


def _cases(unused: Mapping[str, Mapping[str, str]], new: set[str]) -> Cases:
    cases: Cases = defaultdict(lambda: defaultdict(list))
    for model, reasons in unused.items():
        for key in filter(new.__contains__, reasons):
            # One doubt often covers several columns, and so several models.
            doubt = facts_of(reasons[key]).doubt
            why = f"a value is doubtful, since {doubt}" if doubt else reasons[key]
            cases[why][model].append(key)
    return cases


def _rows(by_model: Mapping[str, list[str]]) -> list[str]:
    return list(dict.fromkeys(key for keys in by_model.values() for key in keys))


def _union(cases: Iterable[Mapping[str, list[str]]]) -> dict[str, list[str]]:
    merged: dict[str, list[str]] = defaultdict(list)
    for by_model in cases:
        for model, keys in by_model.items():
            merged[model] += keys
    return merged


def _subject(keys: list[str], names: RowNames) -> str:
    return f"{names.of(keys)} {'is' if len(keys) == 1 else 'are'}"


def _line(why: str, by_model: Mapping[str, list[str]], names: RowNames, run: Refit) -> str:
    keys = _rows(by_model)
    titles = [f"the {in_sentence(run.results[name].spec.title)} ({name})" for name in by_model]
    opening = f"{_subject(keys, names)} not used for {joined(titles, _MOST_NAMED)}"
    gate = facts_of(why).gate
    if designs := facts_of(gate).designs:
        present, needed = designs
        lacking = counted(needed - present, "more independent design")
        return (
            f"{_subject(keys, names)} kept for a later refit of {joined(titles, _MOST_NAMED)}, "
            f"which needs {lacking}: there must be {needed}."
        )
    if gate:
        verb = "is" if len(titles) == 1 else "are"
        return f"{opening}, which {verb} not refitted: {gate}."
    return f"{opening}: {'in each case, ' if len(keys) > 1 else ''}{why.rstrip('.')}."


def _gaps_line(gaps: Cases, names: RowNames) -> str:
    by_model = _union(gaps.values())
    columns = dict.fromkeys(" or ".join(facts_of(why).lacks) for why in gaps)
    return (
        f"{_subject(_rows(by_model), names)} left out of up to {counted(len(by_model), 'equation')}"
        f" for lack of a value. The values that are missing are {joined(columns, len(columns))}. "
        "`ferryfit explain NAME` lists the equations for a ship."
    )

"""Make one row of the rows that share a key, or say why they cannot be one.

A key can have an original, repeats of it that colleagues added apart, amendments, and whole rows
that say `replaces`. The original stays in its batch, where the reproductions find it, and the
merged row comes after all others, as one that replaces it.
"""

import re
from collections import Counter, defaultdict
from dataclasses import dataclass, field

from ferryfit.clean.corrections.amendments import (
    INCIDENTAL,
    REMARKS,
    AmendmentContext,
    belonging,
    conflict,
    in_force,
    stated,
)
from ferryfit.clean.corrections.row_locations import (
    MergedBatch,
    MergedRow,
    Place,
    is_yes,
    only,
    same_value,
)
from ferryfit.ingest.batch import Batch
from ferryfit.ingest.findings import Finding
from ferryfit.text import listed

_ADDED = re.compile(r"/added_(\d+)_[^/]*$")


@dataclass
class RowHistory:
    """The rows of one key, each kind in the order of the files."""

    originals: list[Place] = field(default_factory=list)
    whole: list[Place] = field(default_factory=list)
    """Those that say `replaces`. The last one counts."""
    amendments: list[Place] = field(default_factory=list)
    unamended: dict[str, str] = field(default_factory=dict)
    """The cells to which the amendments apply."""

    def seen(self, names: list[str]) -> AmendmentContext:
        """What a new amendment of these cells has seen."""
        earlier = [place.stem for place in self.amendments if any(map(place.cell, names))]
        return AmendmentContext(
            original=(self.originals or self.whole)[0].stem,
            was={name: self.unamended.get(name, "") for name in names},
            after=list(dict.fromkeys(earlier)),
        )


@dataclass
class Merged:
    """A table's batches after the rows of each key were merged, with the findings."""

    batches: list[Batch]
    """Without amendments and repeats, and with the merged rows."""
    histories: dict[str, RowHistory] = field(default_factory=dict)
    """For each key that has an amendment or several rows."""
    findings: list[Finding] = field(default_factory=list)


def addition_number(file: str) -> int:
    """The number that `add` gave a file, or 0 for any other file."""
    match = _ADDED.search(file)
    return int(match[1]) if match else 0


def merge(batches: list[Batch]) -> Merged:
    """One table's batches, with the rows of each key merged."""
    result = Merged([], _histories(batches))
    absorbed: dict[int, set[int]] = defaultdict(set)
    merged_rows: dict[int, list[MergedRow]] = defaultdict(list)
    for key, history in result.histories.items():
        repeats = _repeats(history)
        for place in (*repeats, *history.amendments):
            absorbed[id(place.batch)].add(place.position)
        if row := _merged_row(key, history, repeats, result.findings):
            merged_rows[id(row.base.batch)].append(row)
    for batch in batches:
        gone = absorbed[id(batch)]
        kept = only(batch, [i for i in range(len(batch)) if i not in gone]) if gone else batch
        result.batches.append(kept)
    result.batches += [MergedBatch.of(rows) for rows in merged_rows.values()]
    return result


def _histories(batches: list[Batch]) -> dict[str, RowHistory]:
    keys = [batch.keys() for batch in batches]
    counts = Counter(key for own in keys for key in own)
    histories: dict[str, RowHistory] = defaultdict(RowHistory)
    for batch, own in zip(batches, keys, strict=True):
        for index, (key, amends) in enumerate(zip(own, batch.column("amends"), strict=True)):
            if amends:
                histories[key].amendments.append(Place(batch, index))
            elif key and counts[key] > 1:
                history = histories[key]
                kind = history.whole if is_yes(batch.cell(index, "replaces")) else history.originals
                kind.append(Place(batch, index))
    for history in histories.values():
        # A row that was not added is the original: it may be a publication's.
        history.originals.sort(key=lambda place: addition_number(place.batch.file) > 0)
    return dict(histories)


def _repeats(history: RowHistory) -> list[Place]:
    """The later originals, if `add` wrote each to its own file. Other duplicates are mistakes."""
    further = history.originals[1:]
    files = {place.batch.file for place in history.originals}
    apart = len(files) == len(history.originals)
    added = all(addition_number(place.batch.file) for place in further)
    return further if apart and added and not history.whole else []


def _merged_row(
    key: str, history: RowHistory, repeats: list[Place], findings: list[Finding]
) -> MergedRow | None:
    """None if there is nothing to merge. Adds to `findings`, and completes the history."""
    rows = history.originals + history.whole
    history.amendments, strays = belonging(history.amendments, rows)
    findings += [*strays, *_hidden(key, history)]
    if not history.whole and len(history.originals) != 1 + len(repeats):
        # The schema reports the repeated key, and an amendment must not cover it up.
        return None
    base = history.whole[-1] if history.whole else history.originals[0]
    cells = base.row()
    given_by: dict[str, Place] = {}
    for repeat in repeats:
        holders = {name: given_by.get(name, base) for name in stated(base) | given_by}
        if fault := _not_the_same(key, repeat, base, holders):
            findings.append(fault)
            return None
        message = f"{key} is also in {base}. The two agree, and count as one."
        findings.append(repeat.finding("note", None, message))
        for name in stated(repeat):
            if name not in cells:
                given_by[name] = repeat
        cells = stated(repeat) | cells
    cells |= _remarks([base, *repeats])
    history.unamended = dict(cells)
    for name, places in in_force(history.amendments).items():
        if fault := conflict(name, places, given_by.get(name, base)):
            findings.append(fault)
        given_by[name] = places[-1]
        cells[name] = _joined(name, places) if name in REMARKS else places[-1].cell(name)
    later = repeats + history.amendments
    if not later:
        return None
    cells |= {n: text for n, text in _remarks(history.amendments).items() if n in INCIDENTAL}
    return MergedRow(base, cells | {"replaces": "yes", "amends": ""}, given_by, later[-1])


def _not_the_same(
    key: str, repeat: Place, base: Place, holders: dict[str, Place]
) -> Finding | None:
    """An error unless the repeat is surely the same thing. `holders` has each cell's row."""
    table = repeat.batch.table
    own, known = set(stated(repeat)) - REMARKS, set(holders) - REMARKS
    differing = _differing(repeat, {name: holders[name] for name in known})
    if differing:
        other = holders[differing[0]]
        values = [f"{n} {holders[n].cell(n)} there and {repeat.cell(n)} here" for n in differing]
        why = f"with other values: {listed(values, 3)}"
    elif "code" in table.key and not ("name" in own & known or own <= known or known <= own):
        # Two people can think of the same code for different ships.
        other, why = base, "and too few cells are in both to tell whether they are the same"
    else:
        return None
    message = (
        f"{key} is repeated from {other}, {why}. If they are the same, make the rows agree. If "
        f"not, give one another {table.key[-1]}, also in the amendments, corrections, trials and "
        "sisters that are meant for it."
    )
    return repeat.finding("error", table.key[0], message)


def _differing(row: Place, holders: dict[str, Place]) -> list[str]:
    fields = row.batch.table.fields
    return [
        name
        for name, text in stated(row).items()
        if name in holders and not same_value(text, holders[name].cell(name), fields[name])
    ]


def _hidden(key: str, history: RowHistory) -> list[Finding]:
    """Warn of what a row that says `replaces` hides, other than the row it was made for.

    These are no errors, because releases that were made in this state must go on verifying.
    """
    if not history.whole:
        return []
    findings, key_column = [], history.whole[0].batch.table.key[0]
    for other in history.originals[1:]:
        first = history.originals[0]
        if stated(other) != stated(first):
            message = (
                f"{key} is repeated from {first}, with other values, and {history.whole[-1]} "
                "replaces both, so one is lost. Give one a code of its own, also in any row that "
                "replaces it; or remove it."
            )
            findings.append(other.finding("warning", key_column, message))
    by_number: dict[int, Place] = {}
    for place in history.whole:
        # Two files have one number only if they were added apart.
        number = addition_number(place.batch.file)
        rival = by_number.get(number)
        if number and rival and stated(rival) != stated(place):
            message = (
                f"replaces the whole of {key}, and so hides the changes of {rival}, which were "
                f"made separately. Copy those that are right into {history.whole[-1]}, "
                "and remove that row."
            )
            findings.append(place.finding("warning", key_column, message))
        by_number[number] = place
    return findings


def _remarks(places: list[Place]) -> dict[str, str]:
    texts = {name: _joined(name, places) for name in REMARKS}
    return {name: text for name, text in texts.items() if text}


def _joined(name: str, places: list[Place]) -> str:
    return "; ".join(dict.fromkeys(filter(None, (place.cell(name) for place in places))))

"""The ledger after a spreadsheet has opened and saved it."""

import csv
import re
import shutil

import pytest

from ferryfit.clean.corrections.ledger import apply_ledger, parse_ledger
from ferryfit.ingest.batch import key_text
from ferryfit.ingest.files.config_files import read_records
from ferryfit.ingest.findings import DataError, errors_in
from ferryfit.ingest.raw import LEDGER, LEDGER_COLUMNS, read_raw
from ferryfit.workspace import bundled
from support import write_rows

MONTHS = "Jan Feb Mrz Apr Mai Jun Jul Aug Sep Okt Nov Dez".split()  # noqa: SIM905


def in_english(cell):
    number = re.fullmatch(r"(\()?(-?\d+\.?\d*)\)?", cell)
    return f"{float(number[2]) * (-1 if number[1] else 1):.10g}" if number else cell


def with_commas(cell):
    """Opened with points for decimals, and saved where the comma is the mark."""
    return in_english(cell).replace(".", ",") if re.fullmatch(r"[-(\d.)]+", cell) else cell


def in_german(cell):
    """Opened where the point marks thousands, or parts a date."""
    if re.fullmatch(r"[-(]?\d+(\.\d{3})?\)?", cell):
        return in_english(cell.replace(".", ""))
    date = re.fullmatch(r"([1-9]\d?)\.(\d\d)", cell)
    if date and int(date[1]) <= 31 and 10 <= int(date[2]) <= 12:
        return f"{date[1]}. {MONTHS[int(date[2]) - 1]}"
    return f"{MONTHS[int(date[1]) - 1]} {date[2]}" if date and int(date[1]) <= 12 else cell


@pytest.fixture(scope="module")
def raw():
    return read_raw(bundled())


@pytest.fixture(scope="module")
def entries():
    with (bundled().root / LEDGER).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def corrected(raw, path):
    """Every cell that the ledger touches, as it is then read."""
    ledger, findings = parse_ledger(read_records(path, LEDGER, LEDGER_COLUMNS))
    cells = []
    for table, batches in raw.batches.items():
        own = {number: entry for number, entry in ledger.items() if entry.table == table}
        _, applied, stale = apply_ledger(batches, own)
        findings += stale
        for row, entry in applied:
            field = batches[0].table.fields[entry.column]
            cells.append((table, row, entry.key, entry.column, key_text(entry.value, field)))
    assert not errors_in(findings)
    return cells


@pytest.mark.parametrize(
    ("rewrite", "delimiter"), [(in_english, ","), (with_commas, ";"), (in_german, ";")]
)
def test_it_corrects_the_same_cells_to_the_same_values(rewrite, delimiter, raw, entries, tmp_path):
    rows = [list(map(rewrite, row)) for row in entries]
    assert rows != entries
    path = write_rows(tmp_path / "corrections.csv", rows, "utf-8-sig", delimiter=delimiter)
    assert corrected(raw, path) == corrected(raw, bundled().root / LEDGER)


def test_opened_with_the_wrong_delimiter_and_saved(raw, tmp_path):
    path = shutil.copyfile(bundled().root / LEDGER, tmp_path / "corrections.csv")
    rows = [line.split(";") for line in path.read_text(encoding="utf-8").splitlines()]
    width = max(map(len, rows))
    write_rows(path, [(row + [""] * width)[:width] for row in rows], delimiter=";")
    assert corrected(raw, path) == corrected(raw, bundled().root / LEDGER)


def test_another_value_is_still_stale(raw):
    entry = ("vessels", "PM6", "beam_m", "6,6", "9,5", "scan", "why")
    ledger, _ = parse_ledger({2: dict(zip(LEDGER_COLUMNS, entry, strict=True))})
    assert "stale correction" in str(*apply_ledger(raw.batches["vessels"], ledger)[2])


@pytest.mark.parametrize("column", LEDGER_COLUMNS)
def test_a_missing_column_is_named_once(column, entries, tmp_path):
    index = entries[0].index(column)
    path = write_rows(tmp_path / "c.csv", [row[:index] + row[index + 1 :] for row in entries])
    try:
        _, findings = parse_ledger(read_records(path, LEDGER, LEDGER_COLUMNS))
    except DataError as error:
        findings = error.findings
    [finding] = findings
    assert f'column "{column}"' in str(finding)
    assert finding.level == ("warning" if column == "kind" else "error")

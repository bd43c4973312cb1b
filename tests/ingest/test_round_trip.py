"""A table in any layout, format and locale reads back the same, or is refused with a cause."""

import html
import json
import random

import openpyxl
import pytest

from support import write_rows

NAMES = [
    "Morning Tern",
    "Our Lady of the Isles",
    "Hull 42: Petrel",
    "Total Eclipse",
    "Max Mols",
    "Mean Machine",
    "Ålesund",
    "Smith, Sons & Co",
    "Source of the Nile",
    "No. 5",
]
# Field: its headers, its units with their sizes, its span and its decimals.
QUANTITIES = {
    "loa_m": (["LOA", "Length overall", "vesselLength"], {"m": 1, "ft": 0.3048}, (20, 120), 2),
    "draught_m": (["Draft", "T", "Max draught"], {"m": 1, "ft": 0.3048}, (1, 3), 3),
    "passengers": (["Pax", "MaxPassengerCount", "Seats"], {"": 1}, (700, 1800), 0),
    "service_speed_kn": (["Speed", "Cruise speed"], {"kn": 1, "km/h": 1 / 1.852}, (25, 60), 1),
    "installed_power_kw": (["Power", "MCR"], {"kW": 1, "PS": 0.73549875}, (900, 40000), 0),
    "deadweight_t": (["DWT", "Deadweight"], {"t": 1, "long tons": 1.0160469088}, (20, 1400), 0),
}
LOCALES = [("", "."), (",", "."), ("", ","), (".", ","), ("\u202f", ","), ("'", ".")]
UNIT_PLACES = ["header", "below", "above", "cell"]
TABLES = 300


class Written:
    """Some ships, and one way of writing them down."""

    def __init__(self, seed):
        self.chance = chance = random.Random(seed)
        self.format = chance.choice(["text"] * 5 + ["json", "html", "html", "xlsx"])
        self.layout = (
            "plain" if self.format == "json" else chance.choice(["plain", "turned", "stacked"])
        )
        self.locale = chance.choice(LOCALES)
        self.fields = chance.sample(list(QUANTITIES), chance.randint(2, len(QUANTITIES)))
        self.ships = []
        names = chance.sample(NAMES, chance.randint(2, 6))
        parts = [names[:1], names[1:]] if self.layout == "stacked" else [names]
        self.grid = [row for part in parts for row in (*self.table(part), [])][:-1]
        if self.layout == "turned":
            self.grid = [list(column) for column in zip(*self.grid, strict=True)]
        if self.format != "json" and chance.random() < 0.5:
            self.grid = [["Our fleet, 2026"], [], *self.grid, [], ["Source: the yard"]]

    def table(self, names):
        chance = self.chance
        place = chance.choice(["header", "cell"] if self.format == "json" else UNIT_PLACES)
        units = {field: chance.choice(list(QUANTITIES[field][1])) for field in self.fields}
        headers = [chance.choice(QUANTITIES[field][0]) for field in self.fields]
        if place == "header":
            pairs = zip(headers, units.values(), strict=True)
            headers = [f"{header} ({unit})" if unit else header for header, unit in pairs]
        rows = [["Name", "Family", *headers]]
        if place in ("above", "below"):
            rows.insert(place == "below", ["", "", *units.values()])
        totals = dict.fromkeys(self.fields, 0)
        for name in names:
            ship, cells = {"name": name, "family": "VC"}, []
            for field, unit in units.items():
                _, sizes, span, decimals = QUANTITIES[field]
                figure = round(chance.uniform(*span), decimals)
                if cells and chance.random() < 0.15:
                    cells.append(chance.choice(["", "-", "n/a"]))
                    continue
                ship[field] = pytest.approx(figure * sizes[unit])
                totals[field] += figure
                cells.append(self.cell(figure, decimals, unit if place == "cell" else ""))
            self.ships.append(ship)
            rows.append([name, "VC", *cells])
        if self.format != "json" and chance.random() < 0.3:
            sums = [self.cell(totals[f], QUANTITIES[f][3], "") for f in self.fields]
            rows.append([*chance.choice([["Total", ""], ["", "Sum:"]]), *sums])
        return rows

    def cell(self, figure, decimals, unit):
        if self.format in ("json", "xlsx") and not unit and self.chance.random() < 0.8:
            return figure
        group, mark = self.locale
        text = f"{figure:,.{decimals}f}".translate({ord(","): group, ord("."): mark})
        return f"{text} {unit}".strip() + self.chance.choice([""] * 8 + ["¹", "*", "[2]"])

    def save(self, path):
        if self.format == "json":
            records = [dict(zip(self.grid[0], row, strict=True)) for row in self.grid[1:]]
            path.write_text(json.dumps(records))
        elif self.format == "html":
            rows = ("".join(f"<td>{html.escape(cell)}</td>" for cell in row) for row in self.grid)
            path.write_text(f"<table><tr>{'<tr>'.join(rows)}</table>", encoding="utf-8")
        elif self.format == "xlsx":
            book = openpyxl.Workbook()
            for row in self.grid:
                book.active.append(row)
            book.save(path)
        else:
            encoding = self.chance.choice(["utf-8", "utf-8-sig", "utf-16"])
            write_rows(path, self.grid, encoding, delimiter=self.chance.choice(",;\t|~"))
        return path


@pytest.mark.slow
def test_a_table_reads_back_the_same_or_is_refused_with_a_cause(read, tmp_path):
    refused = 0
    for seed in range(TABLES):
        written = Written(seed)
        found = read(written.save(tmp_path / "ships"))
        if found.said("error"):
            refused += 1
            faults = found.said("error").splitlines()
            assert all("is ambiguous" in fault for fault in faults), (seed, written.grid)
            found = read(tmp_path / "ships", decimal=written.locale[1])
        assert (found.rows, found.said("error")) == (written.ships, ""), (seed, written.grid)
    assert refused < TABLES / 10

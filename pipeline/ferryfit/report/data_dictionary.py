"""The manual's data dictionary, made from the field dictionary."""

from ferryfit.ingest.dictionary import FIELDS, INPUTS, LANGUAGES, PROVENANCE, TABLES, Field

_OPENING = """\
# Data dictionary

This page lists every table and its fields. It is made from `pipeline/ferryfit/ingest/dictionary/`.

A header may be a field's name, its name without the unit, its meaning, or one of its other names.
[Reading files](reading-files.md#column-names) says what else is understood.
A value outside the range is an error.

`data_clean/` has two further tables. `corrections` is the ledger. `origins` has a row for each
value that is not simply as printed: `table`, `key`, `field`, `origin` (`corrected`, `derived`,
`chosen`, or `replaced` by `add --replace`), the `printed` text and the `evidence`. Every other
table also has a column `doubtful`, which lists the row's fields that the fits do not see.
"""
_TRANSLATIONS = """\
## Other languages

These headers are understood in a file that you give to a command, with or without their accents.
They are not understood in a file that you put into `data_raw/` yourself.
"""


def data_dictionary() -> str:
    """The page, in Markdown."""
    blocks = [_OPENING, "## In every table\n", _rows([FIELDS[name] for name in PROVENANCE])]
    for table in (*TABLES.values(), *INPUTS.values()):
        about = f"Key: {', '.join(table.key)}." if table.key else "Read by a command; not stored."
        needed = f" Required: {', '.join(table.required)}." if table.required else ""
        fields = [field for name, field in table.fields.items() if name not in PROVENANCE]
        blocks += [f"## {table.name}\n", f"{table.meaning}. {about}{needed}\n", _rows(fields)]
    return "\n".join([*blocks, _TRANSLATIONS, *map(_language, LANGUAGES)])


def _language(name: str) -> str:
    lines = [f"### {name.capitalize()}\n", "| Field, unit or value | Written as |", "|---|---|"]
    for section in ("headers", "units", "hull_forms", "hull_material", "propulsor"):
        entries = LANGUAGES[name].get(section, {})
        lines += [f"| `{ours}` | {theirs} |" for ours, theirs in entries.items() if ours != "idle"]
    return "\n".join(lines) + "\n"


def _rows(fields: list[Field]) -> str:
    lines = ["| Field | Meaning | Unit | Range or choices | Other names |", "|---|---|---|---|---|"]
    for field in fields:
        limits = " to ".join(f"{end:,.10g}" for end in field.range or ())
        others = ", ".join(f"`{name}`" for name in (field.symbol, *field.headers) if name)
        limits = limits or ", ".join(field.choices)
        lines.append(f"| `{field.name}` | {field.meaning} | {field.unit} | {limits} | {others} |")
    return "\n".join(lines) + "\n"

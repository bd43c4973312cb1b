"""JSON: a list of records, wherever in the document it stands, or a table as pandas writes one."""

import json
from collections import Counter
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from ferryfit.ingest.files.sheet import Sheet, cell_text
from ferryfit.ingest.files.size_limits import MAX_COLUMNS, MAX_JSON_VALUES, MAX_ROWS, check_extent
from ferryfit.ingest.findings import unreadable
from ferryfit.ingest.values.decimals import Shown, Stored

Record = dict[str, Any]

_RECORDS_SAMPLED = 100
_PIECE = 1_000_000


class _Table(NamedTuple):
    path: tuple[str, ...]
    items: list[Any]
    """Records, or rows of which the first is the header."""
    known: int
    """The number of known column names."""
    is_in_records: bool = False
    """The items lie inside other records that have known names too."""


class _Key(str):
    """The key that a record stands under, which serves as its name."""


def read_json(
    text: str, file: str, is_header: Callable[[str], bool] = lambda name: False
) -> list[Sheet]:
    """A sheet for each table in a JSON document. Rows are numbered from 1, as the records are.

    `is_header` says whether a key is a known column name. It decides which level of nested records
    is read.
    """
    try:
        document = _parse(text, file)
        tables = _tables([document], (), is_header) if _is_nested(document) else []
        names = _sheet_names([table.path for table in tables])
        sheets = [_sheet(file, name, table) for name, table in zip(names, tables, strict=True)]
    except RecursionError:
        message = "is JSON that is nested too deeply. Give a list of records."
        raise unreadable(file, message) from None
    if not sheets:
        cure = 'Give a list such as [{"name": "Tern", "loa_m": 41.35}].'
        raise unreadable(file, f"is JSON, but holds no records. {cure}")
    return sheets


def check_json_size(text: str, file: str) -> None:
    """Refuse JSON that is too large before parsing it, which takes many times its size."""
    values = containers = start = 0
    in_string = False
    while start < len(text):
        # A piece may not end inside an escape sequence.
        end = start + _PIECE
        while text[end - 1 : end] == "\\":
            end += 1
        parts = text[start:end].replace("\\\\", "").replace('\\"', "").split('"')
        outside = "".join(parts[in_string::2])
        start, in_string = end, in_string != (len(parts) % 2 == 0)
        values += outside.count(",")
        containers += outside.count("{") + outside.count("[")
        # The columns allow for the objects and lists that wrap the records.
        if values > MAX_JSON_VALUES or containers > MAX_ROWS + MAX_COLUMNS:
            message = (
                f"is over the limit for JSON of {MAX_ROWS:,} records or {MAX_JSON_VALUES:,} "
                "values, nested ones included. Split the file, or save the table as CSV."
            )
            raise unreadable(file, message)


def _sheet_names(paths: list[tuple[str, ...]]) -> list[str | None]:
    """The last key of each path, or the whole path where that is needed to tell tables apart."""
    if len(paths) == 1:
        return [None]
    uses = Counter(path[-1] for path in paths)
    return [path[-1] if uses[path[-1]] == 1 else ".".join(path) for path in paths]


def _parse(text: str, file: str) -> Any:
    """One document, or one to a line."""

    def record(pairs: list[tuple[str, Any]]) -> Record:
        found = dict(pairs)
        if len(found) < len(pairs):
            keys = [key for key, _ in pairs]
            twice = next(key for key in keys if keys.count(key) > 1)
            raise unreadable(file, f'has "{twice}" twice in one record. Remove one.')
        return found

    decoder, documents, end = json.JSONDecoder(object_pairs_hook=record), [], 0
    try:
        while (start := _next_value(text, end)) < len(text):
            document, end = decoder.raw_decode(text, start)
            documents.append(document)
    except ValueError as error:
        message = f"is not valid JSON: {getattr(error, 'msg', error)}. Correct that line."
        raise unreadable(file, message, getattr(error, "lineno", None)) from None
    return documents[0] if len(documents) == 1 else documents


def _next_value(text: str, position: int) -> int:
    while text[position : position + 1].isspace():
        position += 1
    return position


def _tables(
    values: list[Any], path: tuple[str, ...], is_header: Callable[[str], bool]
) -> list[_Table]:
    """The tables in the values that stand at one path of the document.

    Records may hold further records: ships hold engines, and operators hold ships. Only one level
    is read. It is the outer one, unless an inner one has far more known names.
    """
    groups = [_items(value) for value in values]
    items = [item for value, group in zip(values, groups, strict=True) for item in group or [value]]
    inner = []
    for key, parts in _nested_values(items).items():
        inner += _tables(parts, (*path, key), is_header)
    # An object inside a record, such as a ship's dimensions, is only more columns of that record.
    if not any(groups) and (path or not isinstance(items[0], dict)):
        return inner
    known = sum(map(is_header, _own_names(items[:_RECORDS_SAMPLED])))
    if inner and _is_wrapper(known, len(items), max(table.known for table in inner)):
        return [table._replace(is_in_records=True) if known else table for table in inner]
    return [_Table(path, items, known)]


def _is_wrapper(known: int, records: int, known_inside: int) -> bool:
    """Whether records with `known` column names only hold the table, and are not its rows."""
    if known == 0 and records == 1:
        return True
    return known_inside > (2 * known if known > 1 else known)


def _nested_values(items: list[Any]) -> dict[str, list[Any]]:
    """The lists and objects inside these records, by key."""
    nested: dict[str, list[Any]] = {}
    for item in items:
        for key, value in item.items() if isinstance(item, dict) else ():
            if _is_nested(value):
                nested.setdefault(key, []).append(value)
    return nested


def _items(value: Any) -> list[Any]:
    """The records or rows of a value that is a table. Empty for any other value."""
    if isinstance(value, list):
        # A list of lists of records is one table in several pages.
        pages = (item if _is_list_of_records(item) else [item] for item in value)
        return [item for page in pages for item in page] if any(map(_is_nested, value)) else []
    # These are the forms in which pandas writes a table.
    parts = list(value.values())
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        return [value["columns"], *value["data"]]
    if "schema" in value and _is_list_of_records(value.get("data")):
        return list(value["data"])
    if all(map(_is_column, parts)) and len({len(part) for part in parts}) == 1:
        return [list(value), *map(list, zip(*parts, strict=True))]
    return _keyed_records(value) if _are_records(parts) else []


def _are_records(parts: list[Any]) -> bool:
    """Whether the values of an object are records of one kind, each under its name."""
    if not parts or not all(isinstance(part, dict) and not _is_quantity(part) for part in parts):
        return False
    if len(parts) == 1:
        return not all(map(_is_nested, parts[0].values()))
    return bool(set(parts[0]) & set(parts[1]))


def _own_names(items: list[Any]) -> set[str]:
    """The names of the items' own values, which leaves out those of any tables inside them."""
    names = {_cell(cell) for row in items[:1] if isinstance(row, list) for cell in row}
    for item in items:
        for key, value in item.items() if isinstance(item, dict) else ():
            if isinstance(value, _Key) or (_is_nested(value) and _items(value)):
                continue
            is_group = isinstance(value, dict) and not _is_quantity(value)
            names |= _own_names([value]) if is_group else {key}
    return names


def _is_quantity(value: Record) -> bool:
    return set(value) in ({"value", "unit"}, {"value", "units"})


def _is_nested(value: Any) -> bool:
    return isinstance(value, dict | list) and bool(value)


def _is_column(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and not isinstance(value[0], dict | list)


def _is_list_of_records(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _keyed_records(value: Record) -> list[Record]:
    """Records under their names or numbers, or columns of numbered values."""
    if all(key.isdigit() for part in value.values() for key in part):
        numbers = dict.fromkeys(key for part in value.values() for key in part)
        return [{column: part.get(number) for column, part in value.items()} for number in numbers]
    if all(map(str.isdigit, value)):
        return list(value.values())
    return [{"key" if "name" in part else "name": _Key(key)} | part for key, part in value.items()]


def _sheet(file: str, name: str | None, table: _Table) -> Sheet:
    items, sheet = table.items, Sheet(file, name, [], [])
    check_extent(file, len(items))
    if all(isinstance(item, list) for item in items):
        check_extent(file, len(items), max(map(len, items)))
        sheet.rows = [[_cell(value) for value in item] for item in items]
    else:
        records = [dict(_flat(item, "")) for item in items]
        keys = list(dict.fromkeys(key for record in records for key in record))
        check_extent(file, len(records), len(keys))
        _empty_inner_lists(sheet, records)
        sheet.rows = [keys, *([_cell(record.get(key)) for key in keys] for record in records)]
    sheet.row_numbers = list(range(len(sheet.rows)))
    if table.is_in_records:
        message = (
            f'the rows were read from "{".".join(table.path)}". The values of the records that '
            "hold them were not read. If those are the rows, name their keys with --map."
        )
        sheet.report("warning", message)
    return sheet


def _empty_inner_lists(sheet: Sheet, records: list[Record]) -> None:
    emptied: Record = {}
    for record in records:
        for key, value in record.items():
            if type(value) is list and _is_list_of_records(value):
                record[key] = emptied[key] = None
    for key in emptied:
        message = "holds a list of records, which was not read. Give its total under its own key."
        sheet.report("warning", message, column=key)


def _flat(value: Any, path: str) -> Iterator[tuple[str, Any]]:
    """Nested values under names such as `Class.ClassName`."""
    if not isinstance(value, dict):
        yield path, value
    elif _is_quantity(value) and value["value"] is not None:
        figure, unit = _cell(value["value"]), _cell(value.get("unit") or value.get("units"))
        kind = Shown if type(figure) is Stored else str
        yield path, kind(f"{figure} {unit}") if unit else value["value"]
    else:
        for key, part in value.items():
            yield from _flat(part, f"{path}.{key}" if path else key)


def _cell(value: Any) -> str:
    if type(value) is Shown:
        return value
    if isinstance(value, list) and len(value) < 2:
        return _cell(value[0]) if value else ""
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    # JSON may hold half a surrogate pair, which no file or terminal takes.
    if isinstance(value, str) and not value.isascii():
        return value.encode(errors="replace").decode()
    return cell_text(value)

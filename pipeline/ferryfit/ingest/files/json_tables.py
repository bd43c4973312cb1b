"""JSON: a list of records, wherever in the document it stands, or a table as pandas writes one."""

import json
from collections.abc import Iterator
from typing import Any

from ferryfit.ingest.files.sheet import Sheet, cell_text
from ferryfit.ingest.files.size_limits import check_cells, check_extent
from ferryfit.ingest.findings import unreadable
from ferryfit.ingest.values.decimals import Shown, Stored

Record = dict[str, Any]


def read_json(text: str, file: str) -> list[Sheet]:
    """A sheet for each list of records. Rows are numbered from 1, as the records are."""
    try:
        tables = dict(_tables(_parse(text, file), ""))
        sheets = [_sheet(file, name, records) for name, records in tables.items()]
    except RecursionError:
        raise unreadable(
            file, "is JSON that is nested too deeply. Give a list of records."
        ) from None
    if not sheets:
        cure = 'Give a list such as [{"name": "Tern", "loa_m": 41.35}].'
        raise unreadable(file, f"is JSON, but holds no records. {cure}")
    if len(sheets) == 1:
        sheets[0].name = None
    return sheets


def _parse(text: str, file: str) -> Any:
    """One document, or one to a line."""
    cells = 0

    def record(pairs: list[tuple[str, Any]]) -> Record:
        nonlocal cells
        cells += len(pairs)
        check_cells(file, cells)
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
        message = f"is not valid JSON: {getattr(error, 'msg', error)}. Mend that line."
        raise unreadable(file, message, getattr(error, "lineno", None)) from None
    return documents[0] if len(documents) == 1 else documents


def _next_value(text: str, position: int) -> int:
    while text[position : position + 1].isspace():
        position += 1
    return position


def _tables(value: Any, name: str) -> Iterator[tuple[str, list[Any]]]:
    """Each table in a JSON value: its name, and its records or rows."""
    if isinstance(value, list) and _has_list(value):
        yield name, value
    elif isinstance(value, dict) and value:
        if rows := _as_one_table(value):
            yield name, rows
            return
        inner = [t for key, part in value.items() if _has_list(part) for t in _tables(part, key)]
        is_record = sum(not isinstance(part, dict | list) for part in value.values()) > 1
        if not name and (is_record or not inner):
            yield "top", [value]
        yield from inner


def _as_one_table(value: Record) -> list[Any] | None:
    """The rows of an object that is a table in one of the forms that pandas writes."""
    parts = list(value.values())
    if isinstance(value.get("columns"), list) and isinstance(value.get("data"), list):
        return [value["columns"], *value["data"]]
    if all(map(_is_column, parts)) and len({len(part) for part in parts}) == 1:
        return [list(value), *map(list, zip(*parts, strict=True))]
    if len(parts) > 1 and all(map(_is_flat_record, parts)) and set(parts[0]) & set(parts[1]):
        return _keyed_records(value)
    return None


def _is_column(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and not isinstance(value[0], dict | list)


def _is_flat_record(value: Any) -> bool:
    return isinstance(value, dict) and not _has_list(value)


def _has_list(value: Any) -> bool:
    if isinstance(value, dict):
        return any(map(_has_list, value.values()))
    return isinstance(value, list) and any(isinstance(item, dict | list) for item in value)


def _keyed_records(value: Record) -> list[Record]:
    """Records under their names or numbers, or columns of numbered values."""
    if all(key.isdigit() for part in value.values() for key in part):
        numbers = dict.fromkeys(key for part in value.values() for key in part)
        return [{column: part.get(number) for column, part in value.items()} for number in numbers]
    if all(map(str.isdigit, value)):
        return list(value.values())
    return [{"key" if "name" in part else "name": key} | part for key, part in value.items()]


def _sheet(file: str, name: str, items: list[Any]) -> Sheet:
    check_extent(file, len(items))
    if all(isinstance(item, list) for item in items):
        check_extent(file, len(items), max(map(len, items)))
        rows = [[_cell(value) for value in item] for item in items]
        return Sheet(file, name, rows, list(range(len(rows))))
    records = [dict(_flat(item, "")) for item in items]
    keys = list(dict.fromkeys(key for record in records for key in record))
    check_extent(file, len(records), len(keys))
    rows = [keys, *([record.get(key, "") for key in keys] for record in records)]
    return Sheet(file, name, rows, list(range(len(rows))))


def _flat(value: Any, path: str) -> Iterator[tuple[str, str]]:
    """Nested values under names such as `Class.ClassName`."""
    if not isinstance(value, dict):
        yield path, _cell(value)
        return
    if set(value) in ({"value", "unit"}, {"value", "units"}) and value["value"] is not None:
        figure, unit = _cell(value["value"]), _cell(value.get("unit") or value.get("units"))
        yield (
            path,
            (Shown if type(figure) is Stored else str)(f"{figure} {unit}") if unit else figure,
        )
        return
    for key, part in value.items():
        yield from _flat(part, f"{path}.{key}" if path else key)


def _cell(value: Any) -> str:
    if isinstance(value, list) and len(value) < 2:
        return _cell(value[0]) if value else ""
    if isinstance(value, dict | list):
        return json.dumps(value, ensure_ascii=False)
    # JSON may hold half a surrogate pair, which no file or terminal takes.
    if isinstance(value, str) and not value.isascii():
        return value.encode(errors="replace").decode()
    return cell_text(value)

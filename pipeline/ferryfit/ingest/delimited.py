"""CSV and its relatives, in any common encoding and with any common delimiter."""

import codecs
import csv
import io
import re
from collections.abc import Callable

from ferryfit.errors import UsageError
from ferryfit.ingest.findings import Finding, unreadable
from ferryfit.ingest.layout import HEADER_SEARCH_ROWS, find_header
from ferryfit.ingest.limits import check_extent
from ferryfit.ingest.sheet import Sheet, tidy

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_delimited(
    content: bytes, file: str, is_header: Callable[[str], bool], encoding: str | None = None
) -> Sheet:
    """The delimiter is the one under which most headers are recognised."""
    text, findings = decode(content, file, encoding)
    check_extent(file, max(text.count("\n"), text.count("\r")))
    declared = re.match(r'"?sep=(.)"?\s*[\r\n]', text, re.I)
    delimiter = declared[1] if declared else _likeliest_delimiter(text, is_header)
    sheet = Sheet(file, None, [], [], delimiter, findings)
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line and _swallows_rows(row, delimiter):
                raise csv.Error("a quotation mark is never closed")
            sheet.rows.append(row)
            sheet.row_numbers.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise unreadable(file, f"{error}. Close or remove the quotation mark.", line) from None
    check_extent(file, len(sheet.rows), max(map(len, sheet.rows), default=0))
    return sheet


def decode(content: bytes, file: str, encoding: str | None = None) -> tuple[str, list[Finding]]:
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_utf16(content)
    findings: list[Finding] = []
    try:
        text = content.decode(chosen or "utf-8")
    except LookupError:
        raise UsageError(f'"{encoding}" is no encoding. Try cp1252, cp1251 or utf-8.') from None
    except UnicodeError as error:
        if chosen:
            raise unreadable(file, f"is not {chosen} ({error}). Save it as UTF-8.") from None
        _refuse_mixed_encodings(content, file)
        text, findings = _from_code_page(content, file)
    if "\x00" in text.rstrip("\x00"):
        message = (
            "has a NUL byte, so it is damaged or is no table. Give CSV, TSV, xlsx, xls or ods."
        )
        raise unreadable(file, message, text.count("\n", 0, text.index("\x00")) + 1)
    return text.lstrip("\ufeff").rstrip("\x00\x1a"), findings


def _likeliest_delimiter(text: str, is_header: Callable[[str], bool]) -> str:
    opening = text[:200_000].splitlines()[:HEADER_SEARCH_ROWS]
    known = {}
    for delimiter in ",;\t|":
        rows = (line.split(delimiter) for line in opening if delimiter in line or delimiter == ",")
        known[delimiter] = find_header(rows, is_header)[0]
        if known[delimiter] > 3:
            return delimiter
    best = max(known, key=known.__getitem__)
    # Spaces come last, because a title or a header of two words would pass for a row.
    spaced = known[best] < 2 and find_header(map(str.split, opening), is_header)[0] > max(
        known[best], 1
    )
    return " " if spaced else best


def _unmarked_utf16(content: bytes) -> str | None:
    opening = content[:200]
    for name, high_bytes in (("utf-16-le", opening[1::2]), ("utf-16-be", opening[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes):
            return name
    return None


def _refuse_mixed_encodings(content: bytes, file: str) -> None:
    """Reading UTF-8 with one stray byte as a code page would garble every accent in it."""
    text = content.decode(errors="replace")
    strays = text.count("\ufffd")
    if len(re.findall(r"[^\x00-\x7f]", text)) > 2 * strays and "\x00" not in text:
        row = text.count("\n", 0, text.index("\ufffd")) + 1
        raise unreadable(file, "has a byte that is not UTF-8, unlike the rest. Retype it.", row)


def _from_code_page(content: bytes, file: str) -> tuple[str, list[Finding]]:
    """No file marks its code page. Read it as the commonest, and show a word to judge that by."""
    text = content.decode("cp1252", errors="replace")
    cure = "Give --encoding (cp1250, cp1251, cp1253, cp932, ...), or save the file as UTF-8."
    # Western words seldom have four accented letters in a row; other alphabets' words always do.
    foreign = re.search(r"[^\x00-\x7f]{4}|\ufffd", text)
    at = foreign.start() if foreign else next(i for i, c in enumerate(text) if not c.isascii())
    word = tidy(re.split(r"[,;\s]", text[:at][-20:])[-1] + re.split(r"[,;\r\n\t]", text[at:])[0])
    row = text.count("\n", 0, at) + 1
    if foreign and "\x00" not in text:
        raise unreadable(file, f'"{word[:40]}" is neither UTF-8 nor Windows-1252. {cure}', row)
    message = f'not UTF-8, so read as Windows-1252, which gives "{word[:40]}". Wrong? {cure}'
    return text, [Finding("note", message, file, row=row)]


def _swallows_rows(row: list[str], delimiter: str) -> bool:
    """A cell may span lines, but one with a whole row's delimiters in it has swallowed that row."""
    return any(
        line.count(delimiter) >= max(len(row) - 1, 2)
        for cell in row
        for line in cell.splitlines()[1:]
    )

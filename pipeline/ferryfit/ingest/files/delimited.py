"""CSV and its relatives, in any common encoding and with any common delimiter."""

import codecs
import csv
import io
import re
from collections import Counter
from collections.abc import Callable
from itertools import chain, count

from ferryfit.errors import UsageError
from ferryfit.ingest.files.sheet import Sheet, may_have_conflict, refuse_merge_conflict, tidy
from ferryfit.ingest.files.size_limits import MAX_CELLS, check_extent
from ferryfit.ingest.findings import Finding, unreadable
from ferryfit.ingest.tables.detect import HEADER_SEARCH_ROWS, find_header

STRAY_QUOTE = (
    'has a stray quotation mark ("). It is never closed within its cell, so it joins cells or '
    "rows. Close or remove it. If it is a ditto mark, write out the value."
)

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_USUAL_DELIMITERS = ",;\t|"
# These belong to names, numbers and units, and so never delimit.
_NO_DELIMITERS = set("\"'()[]._-+%°")
_BYTES_FOR_CODE_PAGE = 5000
_LINE = re.compile(r"[^\r\n]+")
_QUOTED = re.compile(r'"[^"]*"')
_BARE_FIGURE = re.compile(r" ?-?\d[\d.,]*")
_GAP = re.compile(r"\s{2,}|\t")


def read_delimited(
    content: bytes, file: str, is_header: Callable[[str], bool], encoding: str | None = None
) -> Sheet:
    """Decode the bytes of a CSV file and split them into a sheet."""
    text, findings = decode(content, file, encoding, is_header)
    sheet = split_text(text, file, is_header)
    sheet.findings[:0] = findings
    return sheet


def split_text(text: str, file: str, is_header: Callable[[str], bool]) -> Sheet:
    """Split text into a sheet, at the delimiter under which most headers are recognised."""
    lines = max(text.count("\n"), text.count("\r"))
    check_extent(file, lines)
    opening = text[:200_000].splitlines()[:HEADER_SEARCH_ROWS]
    declared = re.match(r'"?sep=(.)"?\s*[\r\n]', text, re.I)
    delimiter = declared[1] if declared else _likeliest_delimiter(opening, is_header)
    _check_width(text, file, delimiter, lines)
    if delimiter == " " and _is_aligned(opening, is_header):
        rows = [_GAP.split(line.strip()) for line in text.splitlines()]
        return Sheet(file, None, rows, list(range(1, len(rows) + 1)), delimiter)
    if delimiter == "," and _is_wrapped(opening, is_header):
        text = "\n".join(";".join(row).rstrip(";") for row in _split(text, file, ";").rows)
    sheet = _split(text, file, delimiter)
    check_extent(file, len(sheet.rows), max(map(len, sheet.rows), default=0))
    return sheet


def _split(text: str, file: str, delimiter: str) -> Sheet:
    sheet = Sheet(file, None, [], [], delimiter)
    # The empty line at the end is a row of its own, unless a quotation mark is still open.
    lines = chain(io.StringIO(text, newline=""), [""])
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    line, widest = 1, 0
    is_spaced = f"{delimiter} " in re.split("[\r\n]", text[:10_000], maxsplit=1)[0]
    try:
        for row in reader:
            spans_lines = reader.line_num > line
            if spans_lines or len(row) < widest:
                cells = row if is_spaced else _without_prose(row, delimiter)
                if spans_lines and _holds_a_whole_row(cells, delimiter):
                    raise unreadable(file, STRAY_QUOTE, line)
                if _has_joined_cells(cells, delimiter):
                    sheet.stray_quotes.append(line)
            if len(row) > widest:
                widest = len(row)
            sheet.rows.append(row)
            sheet.row_numbers.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        message = f"has a cell that is too long ({error}). Look for a stray quotation mark."
        raise unreadable(file, message, line) from None
    if sheet.rows[-1]:
        sheet.stray_quotes.append(sheet.row_numbers[-1])
    else:
        del sheet.rows[-1], sheet.row_numbers[-1]
    return sheet


def _check_width(text: str, file: str, delimiter: str, lines: int) -> None:
    """Count the cells before making them: each costs some twenty times its size in the file."""
    if text.count(delimiter) < MAX_CELLS // 10:
        return
    widest = 0
    for match in _LINE.finditer(text):
        line = match.group()
        if line.count(delimiter) >= widest:
            line = _QUOTED.sub("q", line)
            if delimiter == " ":
                line = re.sub(" +", " ", line)
            widest = max(widest, line.count(delimiter) + 1)
            check_extent(file, 1, widest)
    if lines * widest > MAX_CELLS:
        # A line break inside quotation marks begins no row.
        inner = sum(match.group().count("\n") for match in _QUOTED.finditer(text))
        check_extent(file, lines - inner, widest)


def decode(
    content: bytes,
    file: str,
    encoding: str | None = None,
    is_header: Callable[[str], bool] | None = None,
) -> tuple[str, list[Finding]]:
    """The text of a file, and a note if its encoding had to be guessed.

    A byte order mark decides first, then `encoding`, then the content. Text with an unresolved
    merge conflict is refused.
    """
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    chosen = marked or encoding or _unmarked_utf16(content)
    findings: list[Finding] = []
    try:
        text = content.decode(chosen or "utf-8")
    except LookupError:
        raise UsageError(
            f'"{encoding}" is not a known encoding. Try cp1252, cp1251 or utf-8.'
        ) from None
    except UnicodeError as error:
        if chosen:
            raise unreadable(file, f"is not {chosen} ({error}). Save it as UTF-8.") from None
        _refuse_mixed_encodings(content, file)
        text, findings = _from_code_page(content, file, _likeliest_code_page(content, is_header))
    if "\x00" in text.rstrip("\x00"):
        message = "has a NUL byte, so it is damaged or is not text. Save it as CSV or xlsx."
        raise unreadable(file, message, text.count("\n", 0, text.index("\x00")) + 1)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if may_have_conflict(text):
        refuse_merge_conflict(file, io.StringIO(text, newline=""), count(1))
    return text, findings


def _likeliest_delimiter(opening: list[str], is_header: Callable[[str], bool]) -> str:
    known = {}
    for delimiter in _USUAL_DELIMITERS:
        known[delimiter] = _known_names(opening, delimiter, is_header)
        if known[delimiter] > 3:
            return delimiter
    best = max(known, key=known.__getitem__)
    if known[best] > 1:
        return best
    # Spaces come last, because a title or a header of two words would pass for a row.
    filled = [line for line in opening if line.strip()]
    has_commas = known[","] == 1 and all("," in line for line in filled)
    for delimiter in (*_unusual_delimiters(opening), *(() if has_commas else " ")):
        if _known_names(opening, delimiter, is_header) > 1:
            return delimiter
    if known[best] == 1 and best != ",":
        return best
    # With one name or none to go by, a delimiter that every line has lets the headers be shown.
    return next((d for d in "\t;|" if filled and all(d in line for line in filled)), ",")


def _unusual_delimiters(opening: list[str]) -> list[str]:
    """The punctuation marks that occur on more than one line, the commonest first."""
    marks = Counter(c for line in opening for c in set(line) if not c.isalnum() and c != " ")
    return [c for c, lines in marks.most_common(20) if c not in _NO_DELIMITERS and lines > 1]


def _known_names(opening: list[str], delimiter: str, is_header: Callable[[str], bool]) -> int:
    """The most known names in one row or, for a ship to a column, in one of the first columns."""
    rows = [line.split(delimiter) for line in opening if delimiter in line or delimiter == ","]
    across = find_header(rows, is_header)[0]
    if delimiter == " ":
        across = max(across, find_header(map(_GAP.split, opening), is_header)[0])
        rows = [_GAP.split(line.strip()) for line in opening]
    down = [[row[i] for row in rows if len(row) > i + 1 and len(row[i]) > 1] for i in range(3)]
    return max(across, find_header(down, is_header)[0] if across < 2 else 0)


def _is_aligned(opening: list[str], is_header: Callable[[str], bool]) -> bool:
    """Whether wide gaps separate the columns, so that a name may have single spaces in it."""
    rows = [_GAP.split(line.strip()) for line in opening if line.strip()]
    known, start = find_header(rows, is_header)
    if known < 2:
        return find_header(map(str.split, opening), is_header)[0] < 2
    return all(len(row) == len(rows[start]) for row in rows[start : start + 3])


def _is_wrapped(opening: list[str], is_header: Callable[[str], bool]) -> bool:
    """Whether a spreadsheet that expects semicolons has saved each row of commas as text."""
    known, start = find_header((line.split(",") for line in opening), is_header)
    if known < 2:
        return False
    if opening[start].endswith(";"):
        return True
    quoted = [line for line in opening[start:] if line.startswith('"')]
    rows = [next(csv.reader([line], delimiter=";")) for line in quoted]
    width = opening[start].count(",")
    whole = [len(next(csv.reader([line]))) == 1 and line.endswith('"') for line in quoted]
    return any(whole) and all(whole) and all(row[0].count(",") >= width for row in rows)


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
        message = "has a character that is not UTF-8, unlike the rest of the file. Retype the line."
        raise unreadable(file, message, row)


def _likeliest_code_page(content: bytes, is_header: Callable[[str], bool] | None) -> int:
    """Western European, unless more headers are known in Turkish, which differs in six letters."""

    def known(page: int) -> int:
        opening = content[:_BYTES_FOR_CODE_PAGE].decode(f"cp{page}", errors="replace")
        cells = set(re.split(r'[,;|"\t\r\n]', opening))
        return sum(is_header(tidy(c)) for c in cells if is_header and not c.isascii())

    return max((1252, 1254), key=known)


def _from_code_page(content: bytes, file: str, page: int) -> tuple[str, list[Finding]]:
    """Read text that is not UTF-8 in a Windows code page, and show a word to check that by."""
    text = content.decode(f"cp{page}", errors="replace")
    cure = "--encoding (cp1250, cp1251, cp1253, cp932, ...), or save the file as UTF-8."
    # Western words seldom have four accented letters in a row; other alphabets' words always do.
    foreign = re.search(r"[^\x00-\x7f]{4}|\ufffd", text)
    at = foreign.start() if foreign else next(i for i, c in enumerate(text) if not c.isascii())
    word = tidy(re.split(r"[,;\s]", text[:at][-20:])[-1] + re.split(r"[,;\r\n\t]", text[at:])[0])
    row = text.count("\n", 0, at) + 1
    if foreign and page == 1252 and "\x00" not in text:
        message = f'"{word[:40]}" is neither UTF-8 nor Windows-1252. Give {cure}'
        raise unreadable(file, message, row)
    message = (
        f'is not UTF-8, so it was read as Windows-{page}, which gives "{word[:40]}". '
        f"If that is wrong, give {cure}"
    )
    return text, [Finding("note", message, file, row=row)]


def _without_prose(row: list[str], delimiter: str) -> list[str]:
    """Empty the cells in which a space follows every comma, as it does in a sentence."""
    return ["" if cell.count(delimiter) == cell.count(f"{delimiter} ") else cell for cell in row]


def _holds_a_whole_row(row: list[str], delimiter: str) -> bool:
    """Whether a later line of some cell has as many delimiters as a row."""
    return any(
        line.count(delimiter) >= max(len(row) - 1, 2)
        for cell in row
        for line in cell.splitlines()[1:]
    )


def _has_joined_cells(row: list[str], delimiter: str) -> bool:
    """Whether a quoted cell is really the cells between two stray quotation marks."""
    edges = delimiter + "\r\n"
    for cell in row:
        if delimiter not in cell:
            continue
        # Two ditto marks enclose text that begins and ends where cells do.
        text = cell.strip(" ") or cell
        if text[0] in edges and text[-1] in edges:
            return True
        # From any column to the same one in the next row lies a row's worth of cells. A note of
        # several lines may have as many commas, but no bare figures between them.
        parts = re.split(f"[{re.escape(edges)}]", cell)
        spans_a_row = len(cell.splitlines()) > 1 and cell.count(delimiter) >= len(row) - 1
        if spans_a_row and delimiter != " " and any(map(_BARE_FIGURE.fullmatch, parts)):
            return True
    return False

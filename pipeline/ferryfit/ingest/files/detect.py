"""Which kind of file some bytes are, told by their content and not by the file's ending."""

import re
from collections.abc import Callable
from pathlib import Path

from ferryfit.ingest.files.delimited import decode, split_text
from ferryfit.ingest.files.sheet import Sheet
from ferryfit.ingest.files.size_limits import MAX_FILE_MB, check_bytes
from ferryfit.ingest.findings import unreadable

TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".json", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")

_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_EXPORT = "Export the table as CSV or xlsx."
_COPY = "Copy the table into a spreadsheet."
_UNPACK = "Unpack it, and give the table's own file."
_NOT_READ = {
    rb"%PDF-": ("a PDF document", _COPY),
    rb"\{\\rtf": ("an RTF document", _COPY),
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": ("a picture", _COPY),
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": ("an archive", _UNPACK),
    rb"PAR1[\x00-\x1f]": ("a Parquet file", _EXPORT),
    rb"ARROW1\x00": ("an Arrow file", _EXPORT),
    rb"\x89HDF": ("an HDF5 file", _EXPORT),
    rb"SQLite format 3": ("an SQLite database", _EXPORT),
    rb"(?s).{8}DUCK[\x00-\x7f]\x00": ("a DuckDB database", _EXPORT),
    rb"\x00\x01\x00\x00Standard (?:Jet|ACE)": ("an Access database", _EXPORT),
    rb"ID;P[A-Z;]*\r?\n": ("a SYLK file", _EXPORT),
}
_JSON = re.compile(r'(?:\s*(?://|```).*\n)*\s*(\[\s*(?:[\[{]|\]\s*$)|\{\s*["}])')
_TAGGED = re.compile(r"\s*<(?:\?xml|!|[\w:]+(?:\s+[\w:]+\s*=[^>]*)?>\s*<)|MIME-Version:", re.I)


def read_sheets(
    path: Path, file: str, is_header: Callable[[str], bool], encoding: str | None
) -> list[Sheet]:
    """Read a file of any supported format into sheets of text.

    Parameters
    ----------
    path
        The file.
    file
        Its name in findings and errors.
    is_header
        Says whether a text is a known column name. The delimiter of a CSV file is chosen by it.
    encoding
        The encoding of a text file, or None to detect it.

    Raises
    ------
    DataError
        If the file cannot be read. A known format that is not supported is named.
    """
    content = _content(path, file)
    if content.startswith(_WORKBOOKS):
        from ferryfit.ingest.files.workbooks import read_workbook

        return read_workbook(content, file)
    for signature, (kind, cure) in _NOT_READ.items():
        if re.match(signature, content):
            raise unreadable(file, f"is {kind}, which ferryfit does not read. {cure}")
    declared = re.search(rb"""<[^>]*(?:charset|encoding)=["']?([\w-]+)""", content[:2000])
    if declared and content.lstrip().startswith(b"<"):
        encoding = encoding or declared[1].decode()
    text, findings = decode(content, file, encoding, is_header)
    del content
    if start := _JSON.match(text):
        from ferryfit.ingest.files.json_tables import check_json_size, read_json

        check_json_size(text, file)
        sheets = read_json(_without_wrapping(text, start.start(1)), file, is_header)
    elif _TAGGED.match(text):
        from ferryfit.ingest.files.html_tables import read_tagged

        sheets = read_tagged(text, file)
    else:
        sheets = [split_text(text, file, is_header)]
    for sheet in sheets[:1]:
        sheet.findings[:0] = findings
    return sheets


def _without_wrapping(text: str, start: int) -> str:
    """JSON without the comment lines or the code fence round it, on the same lines as before."""
    return "\n" * text.count("\n", 0, start) + text[start:].rstrip().removesuffix("```")


def _content(path: Path, file: str) -> bytes:
    try:
        check_bytes(file, path.stat().st_size, MAX_FILE_MB, "is")
        with path.open("rb") as stream:
            # A pipe has no size to check in advance.
            content = stream.read(MAX_FILE_MB * 10**6 + 1)
    except OSError as error:
        raise unreadable(file, f"cannot be read: {error.strerror}. Check the path.") from None
    check_bytes(file, len(content), MAX_FILE_MB, "is over")
    return content

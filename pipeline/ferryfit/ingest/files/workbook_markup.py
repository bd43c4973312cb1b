"""The markup of a workbook in any format, by sheet."""

import zipfile

from ferryfit.ingest.files.markup import Markup, ods, xls, xlsb, xlsx
from ferryfit.ingest.files.sheet import Span

__all__ = ["Markup", "Span", "read_markup", "read_xls_markup"]


def read_markup(archive: zipfile.ZipFile) -> dict[str, Markup]:
    if "content.xml" in archive.namelist():
        return ods.read(archive)
    return xlsb.read(archive) if "xl/workbook.bin" in archive.namelist() else xlsx.read(archive)


def read_xls_markup(content: bytes) -> dict[str, Markup]:
    return xls.read(content)

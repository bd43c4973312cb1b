"""Give the parts of an xlsx or xlsb file the names that Excel gives them.

The format lets a part have any name, and says in relationship files where each one is. calamine
looks only in the usual places.
"""

import codecs
import io
import posixpath
import re
import zipfile
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

_NAMESPACE = "http://schemas.openxmlformats.org/package/2006/relationships"
_SINGLE_PARTS = ("styles", "sharedStrings")
# Excel lists old macro modules so.
_SHEET_WITHOUT_PART = re.compile(rb'<(?:\w+:)?sheet\b[^>]*:id=""[^>]*/>')
_UTF16 = (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)


class _Link(NamedTuple):
    element: ElementTree.Element
    kind: str
    part: zipfile.ZipInfo


def with_usual_names(archive: zipfile.ZipFile) -> bytes | None:
    """A copy of the workbook as Excel would lay it out, or None if it needs no copy."""
    book = next((link for link in _links(archive, "") if link.kind == "officeDocument"), None)
    if book is None:
        return None
    ending = ".bin" if book.part.filename.endswith(".bin") else ".xml"
    parts = {f"xl/workbook{ending}": book.part}
    links, is_usual = [], book.part.orig_filename in parts
    for link in _links(archive, _path(book.part.filename)):
        target = link.element.get("Target", "").removeprefix("/xl/")
        if link.kind in _SINGLE_PARTS:
            usual = link.kind + ending
        elif link.kind.endswith("sheet"):
            is_plain = re.fullmatch(rf"{link.kind}s/\w+\{ending}", target, re.A)
            usual = target if is_plain else f"{link.kind}s/part-{len(parts)}{ending}"
        else:
            continue
        is_usual &= target == usual and link.part.orig_filename == f"xl/{usual}"
        link.element.set("Target", usual)
        parts[f"xl/{usual}"] = link.part
        links.append(link)
    is_usual &= not _SHEET_WITHOUT_PART.search(archive.read(book.part))
    if is_usual and not any(_is_utf16(archive, part) for part in parts.values()):
        return None
    book.element.set("Target", f"xl/workbook{ending}")
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as copy:
        copy.writestr("_rels/.rels", _relationships([book]))
        copy.writestr(f"xl/_rels/workbook{ending}.rels", _relationships(links))
        for name, part in parts.items():
            content = _as_utf8(archive.read(part))
            copy.writestr(
                name, _SHEET_WITHOUT_PART.sub(b"", content) if part is book.part else content
            )
    return packed.getvalue()


def _links(archive: zipfile.ZipFile, source: str) -> list[_Link]:
    """The parts that the part `source` refers to. The source "" is the package itself."""
    members = {_path(member.filename).lower(): member for member in archive.infolist()}
    folder, name = posixpath.split(source)
    listing = members.get(_path(f"{folder}/_rels/{name}.rels").lower())
    links = []
    for element in ElementTree.fromstring(archive.read(listing)) if listing else ():
        target = element.get("Target", "").replace("\\", "/")
        if part := members.get(_path(posixpath.join(folder, target)).lower()):
            links.append(_Link(element, element.get("Type", "").rpartition("/")[2], part))
    return links


def _path(name: str) -> str:
    """Some Windows programs write backslashes into the names, which Excel accepts."""
    return posixpath.normpath(unquote(name).replace("\\", "/")).lstrip("/")


def _relationships(links: list[_Link]) -> bytes:
    root = ElementTree.Element("Relationships", xmlns=_NAMESPACE)
    root.extend(ElementTree.Element("Relationship", link.element.attrib) for link in links)
    return bytes(ElementTree.tostring(root))


def _is_utf16(archive: zipfile.ZipFile, part: zipfile.ZipInfo) -> bool:
    with archive.open(part) as stream:
        return stream.read(2) in _UTF16


def _as_utf8(content: bytes) -> bytes:
    if not content.startswith(_UTF16):
        return content
    return re.sub(r"^<\?xml.*?\?>", "", content.decode("utf-16")).encode()

"""Merge the TOML files: the entries of every section by name, and then by key."""

from collections.abc import Callable
from typing import Any, NamedTuple

from ferryfit.ingest.files.config_files import read_toml
from ferryfit.ingest.files.delimited import decode
from ferryfit.ingest.raw import SOURCES
from ferryfit.text import listed
from ferryfit.update.merge import Merge, Side, action_between, both_acted
from ferryfit.update.toml_text import rewritten

# These sections share one set of names. An entry of any other is named `section.name`.
_SHARING_NAMES = ("models", "ratios", "constants")


class _Entry(NamedTuple):
    file: str
    path: tuple[str, ...]
    value: Any


class _Blend(NamedTuple):
    value: Any
    clashes: list[str]
    """The keys that both sides changed. They have the user's value."""


def is_declaration(file: str) -> bool:
    """Whether a path in the workspace is that of a TOML file in `fits/models/`."""
    return file.startswith("fits/models/") and file.endswith(".toml")


def merge_declarations(merge: Merge) -> None:
    """Merge the bundle's changes to the declarations and the sources into `merge.own`."""
    _merge_files(merge, is_declaration)
    _merge_files(merge, lambda file: file == SOURCES)


def _merge_files(merge: Merge, belongs: Callable[[str], bool]) -> None:
    changed = list(filter(belongs, merge.changed_in_bundle()))
    if not changed:
        return
    base, new, own = (_entries(side, belongs) for side in (merge.base, merge.new, merge.own))
    result = dict(own)
    for name in base | new:
        entry = _merged(merge, name, base.get(name), own.get(name), new.get(name))
        if entry is None:
            result.pop(name, None)
        else:
            result[name] = (
                entry if name in base or name in own else _inheriting(merge, entry, base, own)
            )
    for file in sorted({*changed, *(entry.file for entry in own.values())}):
        wanted = _document(result, file)
        if merge.is_untouched(file) and file in changed and wanted == _document(new, file):
            merge.take_whole(file)
        elif wanted != _document(own, file) or (merge.is_untouched(file) and file in changed):
            _write(merge, file, wanted)


def _inheriting(
    merge: Merge, new: _Entry, base: dict[str, _Entry], own: dict[str, _Entry]
) -> _Entry:
    """A new constant that takes over from one which the user has edited gets the user's value."""
    older = new.value.get("takes_over_from") if isinstance(new.value, dict) else None
    if older not in base or older not in own:
        return new
    was, ours = base[older].value, own[older].value
    if not isinstance(ours, dict) or ours.get("value") in (None, was["value"]):
        return new
    why = (
        f"it takes over from {older} for some ships, so it has your value, {ours['value']}, "
        f"and not the bundled {new.value['value']}."
    )
    merge.keep(new.file, new.path[-1], why)
    yours = {"value": ours["value"], "source": f"The value of {older} in this workspace"}
    return new._replace(value=new.value | yours)


def _merged(
    merge: Merge, name: str, base: _Entry | None, own: _Entry | None, new: _Entry | None
) -> _Entry | None:
    """The three-way merge of one entry. None stands for an entry that is absent."""
    was, ours, theirs = _value(base), _value(own), _value(new)
    file = next(entry.file for entry in (own, new, base) if entry)
    if own == base and ours == theirs:
        # At most it has moved to another file.
        return new
    if theirs in (was, ours):
        return own
    if ours == was:
        return _apply(merge, file, name, _Blend(theirs, []), base, own, new)
    if _merges_by_key(file, base, own, new):
        return _apply(merge, file, name, _blended(was or {}, ours, theirs), base, own, new)
    merge.keep(file, name, _conflict_reason(base, own, new))
    return own


def _value(entry: _Entry | None) -> Any:
    return entry.value if entry else None


def _merges_by_key(file: str, base: _Entry | None, own: _Entry | None, new: _Entry | None) -> bool:
    """Whether an entry that both sides changed can be merged key by key."""
    if own is None or new is None:
        return False
    # A constant's value, unit and source only make sense together.
    return file == SOURCES or (base is not None and own.path[0] != "constants")


def _conflict_reason(base: _Entry | None, own: _Entry | None, new: _Entry | None) -> str:
    if own and new and own.path[0] == new.path[0] == "constants":
        return f"it is {_constant(own.value)}, bundled {_constant(new.value)}."
    return both_acted(_value(base), _value(own), _value(new))


def _apply(
    merge: Merge,
    file: str,
    name: str,
    blend: _Blend,
    base: _Entry | None,
    own: _Entry | None,
    new: _Entry | None,
) -> _Entry | None:
    """Record the merged value as a change or a conflict, and return the entry that results."""
    if blend.clashes:
        merge.keep(file, name, f"you and the bundle both changed {listed(blend.clashes)}.")
        if file != SOURCES:
            # Half of a change to a model would make one that nobody declared.
            return own
    if blend.value == _value(own) or merge.holds_back(file, name):
        return own
    merge.take(file, action_between(_value(own), blend.value), name)
    if own is None or own == base or new is None:
        return new
    return own._replace(value=blend.value)


def _blended(base: Any, own: Any, new: Any, place: str = "") -> _Blend:
    """None stands for absence, which TOML has no other use for."""
    if own == base:
        return _Blend(new, [])
    if new in (base, own):
        return _Blend(own, [])
    if not all(isinstance(side, dict) for side in (base or {}, own, new)):
        return _Blend(own, [place or "it"])
    blend = _Blend({}, [])
    for key in own | new:
        sides = ((base or {}).get(key), own.get(key), new.get(key))
        value, clashes = _blended(*sides, f"{place}.{key}" if place else key)
        blend.clashes.extend(clashes)
        if value is not None:
            blend.value[key] = value
    return blend


def _constant(entry: Any) -> str:
    if not isinstance(entry, dict):
        return repr(entry)
    quantity = f"{entry.get('value')} {entry.get('unit', '')}".strip()
    return f"{quantity} ({entry.get('source')})"


def _entries(side: Side, belongs: Callable[[str], bool]) -> dict[str, _Entry]:
    entries: dict[str, _Entry] = {}
    for file in filter(belongs, side.files):
        for section, content in read_toml(side.workspace.root / file, file).items():
            found: dict[tuple[str, ...], Any] = {(section,): content}
            if file != SOURCES and isinstance(content, dict):
                found = {(section, name): value for name, value in content.items()}
            for path, value in found.items():
                name = path[-1] if section in _SHARING_NAMES else ".".join(path)
                # A name that is declared twice stays so, for validation to report.
                entries[f"{name} in {file}" if name in entries else name] = _Entry(
                    file, path, value
                )
    return entries


def _document(entries: dict[str, _Entry], file: str) -> dict[str, Any]:
    document: dict[str, Any] = {}
    for entry in entries.values():
        if entry.file == file:
            *sections, name = entry.path
            parent = document.setdefault(sections[0], {}) if sections else document
            parent[name] = entry.value
    return document


def _write(merge: Merge, file: str, wanted: dict[str, Any]) -> None:
    """Start from the user's text if they have edited it, else from the bundled one."""
    bundled = merge.new.files.get(file, b"").decode()
    if file in merge.own.files and not (merge.is_untouched(file) and bundled):
        text = decode((merge.own.workspace.root / file).read_bytes(), file)[0]
    else:
        text = bundled
    if wanted or file in merge.own.files:
        merge.put(file, rewritten(text, wanted, bundled).encode())

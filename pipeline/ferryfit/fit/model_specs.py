"""Read the declarations of models, ratios, constants and methods from `fits/models/`."""

from pathlib import Path
from typing import Any

from pydantic import BaseModel, ValidationError

from ferryfit.fit._check_specs import CheckSpec
from ferryfit.fit._declared_methods import with_unlisted_methods
from ferryfit.fit._plants import plant_findings
from ferryfit.fit._specs import ABOUT_A_ROW as ABOUT_A_ROW
from ferryfit.fit._specs import Assumption as Assumption
from ferryfit.fit._specs import Axis as Axis
from ferryfit.fit._specs import BundledSeries as BundledSeries
from ferryfit.fit._specs import ConstantSpec as ConstantSpec
from ferryfit.fit._specs import Declarations as Declarations
from ferryfit.fit._specs import Estimator as Estimator
from ferryfit.fit._specs import Gates as Gates
from ferryfit.fit._specs import HullRatio as HullRatio
from ferryfit.fit._specs import Join as Join
from ferryfit.fit._specs import Limits as Limits
from ferryfit.fit._specs import ModelSpec as ModelSpec
from ferryfit.fit._specs import Name as Name
from ferryfit.fit._specs import OnGrid as OnGrid
from ferryfit.fit._specs import Published as Published
from ferryfit.fit._specs import PublishedGroup as PublishedGroup
from ferryfit.fit._specs import RatioSpec as RatioSpec
from ferryfit.fit._specs import Sample as Sample
from ferryfit.fit._specs import TankSeriesSpec as TankSeriesSpec
from ferryfit.fit._specs import _Declared
from ferryfit.fit._specs import designs_needed as designs_needed
from ferryfit.fit.adhoc.columns import Columns, read_columns
from ferryfit.ingest.files.config_files import read_toml
from ferryfit.ingest.findings import Finding, raise_on_error
from ferryfit.ingest.reader import ReadOptions
from ferryfit.text import suggestion
from ferryfit.workspace import Workspace, files_under


def read_declarations(workspace: Workspace) -> Declarations:
    """Read and validate every TOML file in a workspace's `fits/models/`.

    Parameters
    ----------
    workspace
        The workspace whose declarations are wanted.

    Returns
    -------
    The declarations of all files together, with the rows of each model that names a `table`.

    Raises
    ------
    DataError
        If a file is invalid, or a name is declared twice. It lists every such error.
    """
    merged, findings = Declarations(), []
    for path in (path for path in files_under(workspace.models) if path.suffix == ".toml"):
        file = workspace.name_of(path)
        try:
            declared = Declarations.model_validate(read_toml(path, file))
        except ValidationError as error:
            findings += [Finding("error", _explained(each), file) for each in error.errors()]
            continue
        findings += _add_declarations(merged, declared, file)
        if "tank_series" in declared.model_fields_set:
            if first := merged.files.get("tank_series"):
                message = f"tank_series is declared in {first} too. Keep it in one file."
                findings.append(Finding("error", message, file))
            merged = merged.model_copy(update={"tank_series": declared.tank_series})
            merged.files["tank_series"] = file
    raise_on_error(findings)
    for name, spec in merged.models.items():
        if spec.join and not (
            spec.join.below in merged.models and spec.join.constant in merged.constants
        ):
            message = f"models.{name}.join names an unknown model or constant. Declare it."
            findings.append(Finding("error", message, merged.files[name]))
        if spec.table:
            path = (workspace.root / merged.files[name]).with_name(spec.table)
            merged._tables[name] = read_model_table(path, workspace.name_of(path), spec)
            findings += merged.table_of(name).findings
    raise_on_error([*findings, *plant_findings(merged)])
    entries = {*merged.constants, *merged.models}
    merged.methods.update(with_unlisted_methods(merged.methods, entries, workspace))
    return merged


def _add_declarations(merged: Declarations, declared: Declarations, file: str) -> list[Finding]:
    """Add one file's entries to `merged`, and return an error for each duplicate name."""
    findings = []
    for section in ("models", "ratios", "constants", "checks"):
        for name, entry in getattr(declared, section).items():
            if name in merged.files:
                message = f"{name} is declared in {merged.files[name]} too. Rename one."
                findings.append(Finding("error", message, file))
            getattr(merged, section)[name] = entry
            merged.files[name] = file
    # The names in these sections may also be those of models or constants.
    for section in ("assumptions", "methods", "plants", "propulsors"):
        entries, known = getattr(declared, section), getattr(merged, section)
        for name in sorted(entries.keys() & known.keys()):
            message = f"{section}.{name} is declared in another file too. Delete one."
            findings.append(Finding("error", message, file))
        known.update(entries)
    for section in ("plants", "propulsors"):
        merged.files.update({f"{section}.{name}": file for name in getattr(declared, section)})
    return findings


def read_model_table(path: Path, label: str, spec: ModelSpec) -> Columns:
    """Read the columns that `spec` needs from a file, which messages call `label`."""
    options = ReadOptions(stored=True)
    return read_columns(path, spec.columns, ABOUT_A_ROW, options, label, ABOUT_A_ROW, spec.units)


def _explained(error: Any) -> str:
    place = ".".join(str(part) for part in error["loc"])
    if error["type"] == "extra_forbidden":
        kinds: list[type[BaseModel]] = [*_Declared.__subclasses__(), CheckSpec]
        keys = {key for kind in kinds for key in kind.model_fields}
        return f"{place} is an unknown key. {suggestion(str(error['loc'][-1]), sorted(keys))}"
    if error["type"] == "missing":
        return f"{place} is missing. Add it."
    given = "" if isinstance(error["input"], dict) else f" = {error['input']!r}"
    return f"{place}{given}: {error['msg'].removeprefix('Value error, ')}"

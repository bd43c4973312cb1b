"""What the files in `fits/models/` declare: models, ratios, constants and assumptions.

docs/models.md explains each key.
"""

from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PrivateAttr,
    ValidationError,
    field_validator,
    model_validator,
)

from ferryfit.coefficients.equation import SPACES, Equation, Term
from ferryfit.fit.adhoc.columns import Columns, read_columns
from ferryfit.fit.terms import all_terms, parse_term, variables_in
from ferryfit.ingest.files.config_files import read_toml
from ferryfit.ingest.findings import Finding, raise_on_error
from ferryfit.ingest.reader import ReadOptions
from ferryfit.text import suggestion
from ferryfit.workspace import Workspace, files_under

# Ids and variables become Fortran names, spreadsheet labels and SQL columns.
Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,49}$")]
Estimator = Literal["rescaled", "least-squares", "robust"]
"""Simplest first."""
Limits = dict[Name, tuple[float, float]]

ABOUT_A_ROW = ("design", "evidence", "source", "excluded", "caution")
"""The optional columns of a model's rows."""


class _Declared(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Axis(_Declared):
    name: Name
    rule: Literal["linear", "polynomial"] = "linear"
    degree: int = Field(default=2, ge=1)
    isolated: list[float] = []

    def record(self) -> dict[str, Any]:
        return self.model_dump(exclude={"degree"} if self.rule == "linear" else set())


class Gates(_Declared):
    min_designs: int | None = Field(default=None, ge=2)
    max_error: float = 0.20
    min_q2: float = 0.30
    signs: list[Literal["+", "-", "any"]] = []
    evidence: list[Literal["measured", "reported", "designed"]] = [
        "measured",
        "reported",
        "designed",
    ]


class PublishedGroup(_Declared):
    at: list[float]
    coefficients: list[float]
    r2: float | None = None


class Published(_Declared):
    citation: str
    coefficients: list[float] = []
    groups: list[PublishedGroup] = []
    table: str | None = None
    group_by: list[Axis] | None = None
    r2: float | None = None
    range: Limits = {}
    source: str | None = None
    rows: str | None = None
    exclude: dict[str, str] = {}

    @model_validator(mode="after")
    def _one_equation(self) -> Self:
        if sum(map(bool, (self.coefficients, self.groups, self.table))) != 1:
            raise ValueError("give exactly one of coefficients, groups and table")
        return self


class Join(_Declared):
    below: Name
    constant: Name


class Sample(_Declared):
    formula: Literal["stability_angle_limit", "stability_other_limits"]
    points: int = Field(ge=10, le=100_000)


class ModelSpec(_Declared):
    title: str
    response: Name
    form: Literal["polynomial", "power"] = "polynomial"
    space: Literal["linear", "log", "ratio"] | None = None
    terms: list[dict[Name, int | float]] = []
    rows: str | None = None
    table: str | None = Field(default=None, pattern=r"^[^./\\:][^/\\:]*$")
    """In place of `rows`: a file beside the declaration, with a column for each variable."""
    sample: Sample | None = None
    select: int | None = Field(default=None, ge=1)
    degree: int | None = Field(default=None, ge=1, le=6)
    estimators: list[Estimator] = []
    """None listed means least squares, with no comparison against the published equation."""
    weights: Name | None = None
    group_by: list[Axis] = []
    gates: Gates = Gates()
    use: Limits = {}
    region: str | None = None
    positive: bool = True
    join: Join | None = None
    needs: str = "more independent designs"
    citation: str = ""
    published: Published | None = None
    calibrates: Name | None = None
    """The step of the design engine that this model corrects, as a factor."""

    @field_validator("terms", mode="before")
    @classmethod
    def _parse_terms(cls, texts: object) -> object:
        return [parse_term(str(text)) for text in texts] if isinstance(texts, list) else texts

    @model_validator(mode="after")
    def _coherent(self) -> Self:
        shape, published = self.shape, self.published
        size, printed = len(shape.terms), published.coefficients if published else []
        groups = published.groups if published else []
        faults = {
            "give terms": not self.terms and not (published and published.table and not self.rows),
            "give rows, a table, a sample or a published equation": not (
                self.rows or self.table or self.sample or published
            ),
            "a table stands in place of rows or a sample": bool(
                self.table and (self.rows or self.sample)
            ),
            f"a {self.form} is fitted in {' or '.join(SPACES[self.form])} space": (
                shape.space not in SPACES[self.form]
            ),
            "ratio space takes exactly one term": shape.space == "ratio" and size != 1,
            "a power law lists only its bases as terms": self.form == "power" and {} in self.terms,
            "the constant term, 1, comes first": {} in self.terms[1:],
            "select is for an ungrouped polynomial with no published equation": bool(
                self.select and (self.form == "power" or self.group_by or published)
            ),
            "list each estimator once": len(set(self.estimators)) < len(self.estimators),
            "rescaled needs a published equation": "rescaled" in self.estimators and not published,
            "a robust power law is fitted in log space": (
                "robust" in self.estimators and (self.form, shape.space) == ("power", "linear")
            ),
            f"give {size} signs, one per coefficient": len(self.gates.signs) not in (0, size),
            f"give {size} published coefficients": any(
                len(each) != size for each in (printed, *(g.coefficients for g in groups)) if each
            ),
            "published groups need one `at` value per group_by axis": (
                any(len(group.at) != len(self.group_by) for group in groups)
                or bool(printed and self.group_by)
            ),
            "`use` and `range` may name only the model's inputs": bool(self.terms)
            and not {*self.use, *(published.range if published else ())} <= set(self.inputs),
            "give a term with a variable in it": not self.inputs,
            "a sample needs a range under `use` for each input": bool(
                self.sample and set(self.use) != set(self.inputs)
            ),
            "a join is between two curves of one input": bool(self.join and len(self.inputs) != 1),
        }
        for cure, is_faulty in faults.items():
            if is_faulty:
                raise ValueError(cure)
        return self

    @property
    def shape(self) -> Equation:
        """The equation without coefficients; under `select`, with every candidate term."""
        terms: list[Term] = [*self.terms]
        if self.degree:
            terms = [{}, *all_terms(variables_in(terms), self.degree)]
        terms = [{}, *terms] if self.form == "power" else terms
        return Equation(self.form, self.space or SPACES[self.form][0], terms, [])

    @property
    def axes(self) -> list[str]:
        return [axis.name for axis in self.group_by]

    @property
    def inputs(self) -> list[str]:
        return list(dict.fromkeys([*(variables_in(self.terms) or self.use), *self.axes]))

    @property
    def columns(self) -> list[str]:
        """The numbers that a row must have."""
        return list(dict.fromkeys([self.response, *self.inputs, *filter(None, [self.weights])]))

    @property
    def min_designs(self) -> int:
        return self.gates.min_designs or designs_needed(len(self.shape.terms), self.select)

    def min_designs_for(self, estimator: Estimator) -> int:
        """One factor needs only four designs, unless the gates ask for another number."""
        if estimator == "rescaled":
            return self.gates.min_designs or 4
        return self.min_designs


def designs_needed(terms: int, select: int | None) -> int:
    """The default of `gates.min_designs`."""
    return max(5, (select + 1 if select else terms) + 3)


class RatioSpec(_Declared):
    rows: str
    citation: str
    published: dict[Literal["PM", "PC", "VM", "VC"], tuple[float, float, float]]
    min_designs: int = Field(default=5, ge=2)


class ConstantSpec(_Declared):
    value: float
    unit: str
    source: str
    published: bool = Field(default=True, exclude=True)
    """False for a constant of ferryfit's own, which the `published` release lacks."""


class Assumption(_Declared):
    """How uncertain a model or constant is taken to be. It changes no design."""

    uncertainty: float = Field(ge=0, le=1)
    """One standard error, as a fraction of the value."""
    reason: str
    needs: str = "a measurement of it"
    """For a constant, what would settle it."""


class Declarations(_Declared):
    models: dict[Name, ModelSpec] = {}
    ratios: dict[Name, RatioSpec] = {}
    constants: dict[Name, ConstantSpec] = {}
    assumptions: dict[Name, Assumption] = {}
    files: dict[str, str] = {}
    """The file that declares each name."""
    _tables: dict[str, Columns] = PrivateAttr(default_factory=dict)

    def table_of(self, name: str) -> Columns:
        """The rows of a model that has a `table`."""
        return self._tables[name]


def read_declarations(workspace: Workspace) -> Declarations:
    merged, findings = Declarations(), []
    for path in (path for path in files_under(workspace.models) if path.suffix == ".toml"):
        file = workspace.name_of(path)
        try:
            declared = Declarations.model_validate(read_toml(path, file))
        except ValidationError as error:
            findings += [Finding("error", _explained(each), file) for each in error.errors()]
            continue
        for section in ("models", "ratios", "constants"):
            for name, entry in getattr(declared, section).items():
                if name in merged.files:
                    message = f"{name} is declared in {merged.files[name]} too. Rename one."
                    findings.append(Finding("error", message, file))
                getattr(merged, section)[name], merged.files[name] = entry, file
        for name in sorted(declared.assumptions.keys() & merged.assumptions.keys()):
            message = f"assumptions.{name} is declared in another file too. Delete one."
            findings.append(Finding("error", message, file))
        merged.assumptions.update(declared.assumptions)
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
    raise_on_error(findings)
    return merged


def read_model_table(path: Path, label: str, spec: ModelSpec) -> Columns:
    options = ReadOptions(stored=True)
    return read_columns(path, spec.columns, ABOUT_A_ROW, options, label, optional=ABOUT_A_ROW)


def _explained(error: Any) -> str:
    place = ".".join(str(part) for part in error["loc"])
    if error["type"] == "extra_forbidden":
        keys = {key for kind in _Declared.__subclasses__() for key in kind.model_fields}
        return f"{place} is an unknown key. {suggestion(str(error['loc'][-1]), sorted(keys))}"
    if error["type"] == "missing":
        return f"{place} is missing. Add it."
    given = "" if isinstance(error["input"], dict) else f" = {error['input']!r}"
    return f"{place}{given}: {error['msg'].removeprefix('Value error, ')}"

"""What the files in `fits/models/` may declare. docs/reference/models.md explains each key."""

from collections.abc import Iterator
from itertools import chain
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    PrivateAttr,
    SerializerFunctionWrapHandler,
    StrictBool,
    field_validator,
    model_serializer,
    model_validator,
)

from ferryfit.coefficients._methods import KNOWN
from ferryfit.coefficients.equation import SPACES, Equation, Term
from ferryfit.fit._check_specs import CheckSpec
from ferryfit.fit.adhoc.columns import Columns
from ferryfit.fit.terms import _parsed_terms, all_terms, variables_in
from ferryfit.text import suggestion

# Ids and variables become Fortran names, spreadsheet labels and SQL columns.
Name = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_]{0,49}$")]
Estimator = Literal["rescaled", "least-squares", "robust"]
"""The ways of fitting, with the simplest first."""
Limits = dict[Name, tuple[float, float]]
HullRatio = Literal["slenderness", "beam_draught_ratio", "block_coefficient"]

ABOUT_A_ROW = ("design", "evidence", "source", "excluded", "caution")
"""The optional columns of a model's rows."""


class _Declared(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Axis(_Declared):
    """A variable by which a model is grouped, and how to interpolate between the groups."""

    name: Name
    rule: Literal["linear", "polynomial"] = "linear"
    degree: int = Field(default=2, ge=1)
    isolated: list[float] = []

    def record(self) -> dict[str, Any]:
        """The axis as it is written in the coefficient file."""
        return self.model_dump(exclude={"degree"} if self.rule == "linear" else set())


class Gates(_Declared):
    """The conditions that a fit must meet to be released. Errors are fractions."""

    min_designs: int | None = Field(default=None, ge=2)
    max_error: float = 0.20
    min_q2: float = 0.30
    signs: list[Literal["+", "-", "any"]] = []
    evidence: list[Literal["measured", "reported", "designed"]] = [
        "measured",
        "reported",
        "designed",
    ]
    least_span: float = Field(default=1, ge=1)
    """Where rescaling is an option, a slope needs rows whose input varies by this ratio."""


class PublishedGroup(_Declared):
    """The published coefficients at one place on the grouping axes."""

    at: list[float]
    coefficients: list[float]
    r2: float | None = None


class Published(_Declared):
    """A model's published equation, with its citation, range and original rows."""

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
    in_published_release: bool = True
    """False for an equation from other literature, which the `published` release lacks."""
    price_year: int | None = None
    """The year of the dollars in a price equation's coefficients, if that is not 1999."""
    assumed: bool = False
    """True for an equation that nobody has published, and that is only assumed."""

    @model_validator(mode="after")
    def _one_equation(self) -> Self:
        if sum(map(bool, (self.coefficients, self.groups, self.table))) != 1:
            raise ValueError("give exactly one of coefficients, groups and table")
        return self


class Join(_Declared):
    """The model for the branch below this one, and the constant at which the two meet."""

    below: Name
    constant: Name
    one_factor: bool = False
    """Whether built ships rescale both branches alike, unless separate fits are clearly better."""


class Sample(_Declared):
    """The published formula that a surrogate model is fitted to, and at how many points."""

    formula: Literal["stability_angle_limit", "stability_other_limits", "wageningen_b"]
    points: int = Field(ge=10, le=100_000)


class OnGrid(_Declared):
    """Says that a model's rows are tank runs, to be interpolated to the grid that most lie on."""

    series: str
    """The runs of this series in `tank_runs` join the model's own."""
    least_froude_number: float = 0


class ModelSpec(_Declared):
    """The declaration of one regression: its form, rows, estimators and gates."""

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
    on_grid: OnGrid | None = None
    unused_inputs: list[Name] = []
    """Variables that no term uses now. The model still takes them, so that callers keep working."""
    units: dict[Name, Annotated[str, Field(pattern=r"^[^\x00-\x1f]{1,40}$")]] = {}
    """The unit of each column of `table`, where its name does not give it."""
    min_t_ratio: float | None = Field(default=None, gt=0)
    """A term is kept only if its coefficient is at least this many standard errors from zero."""
    family_prior: float | None = Field(default=None, gt=0)
    """Of a factor: how far from 1 a family is expected to lie, as one standard deviation."""
    weight_reports: str | None = None
    """SQL for further rows, from the ships that have a weight report."""
    built_first: bool = False
    """Whether designed hulls are left out once there are enough built ships for a fit."""
    from_trials: bool = False
    """Whether the rows are points of sea trials, each to be set against the predicted power."""
    builder_prior: float | None = Field(default=None, gt=0)
    """Of a factor: how far from the fleet's level a builder is expected to lie, in logarithms."""
    least_scatter: float | None = Field(default=None, gt=0)
    """Of a factor: the least standard deviation of ships about it that the fit assumes."""

    _parse_terms = field_validator("terms", mode="before")(_parsed_terms)

    @model_validator(mode="after")
    def _check_consistency(self) -> Self:
        """Reject keys that contradict each other. The error names the first problem."""
        problems = chain(
            self._source_problems(),
            self._form_problems(),
            self._estimator_problems(),
            self._count_problems(),
            self._input_problems(),
        )
        if problem := next(problems, None):
            raise ValueError(problem)
        return self

    def _source_problems(self) -> Iterator[str]:
        terms_come_from_table = self.published and self.published.table and not self.rows
        if not self.terms and not terms_come_from_table:
            yield "give terms"
        if not (self.rows or self.table or self.sample or self.published):
            yield "give rows, a table, a sample or a published equation"
        if self.weight_reports and not (self.rows or self.published):
            yield "weight_reports adds to rows, so give rows too"
        if self.table and (self.rows or self.sample):
            yield "a table stands in place of rows or a sample"

    def _form_problems(self) -> Iterator[str]:
        shape = self.shape
        if shape.space not in SPACES[self.form]:
            yield f"a {self.form} is fitted in {' or '.join(SPACES[self.form])} space"
        if shape.space == "ratio" and len(shape.terms) != 1:
            yield "ratio space takes exactly one term"
        if self.form == "power" and {} in self.terms:
            yield "a power law lists only its bases as terms"
        if {} in self.terms[1:]:
            yield "the constant term, 1, comes first"
        if self.select and (self.form == "power" or self.group_by or self.published):
            yield "select is for an ungrouped polynomial with no published equation"

    def _estimator_problems(self) -> Iterator[str]:
        if len(set(self.estimators)) < len(self.estimators):
            yield "list each estimator once"
        if "rescaled" in self.estimators and not self.published:
            yield "rescaled needs a published equation"
        if "robust" in self.estimators and self.form == "power" and self.shape.space == "linear":
            yield "a robust power law is fitted in log space"

    def _count_problems(self) -> Iterator[str]:
        size, published = len(self.shape.terms), self.published
        if len(self.gates.signs) not in (0, size):
            yield f"give {size} signs, one per coefficient"
        if published is None:
            return
        equations = [published.coefficients, *(group.coefficients for group in published.groups)]
        if any(len(coefficients) not in (0, size) for coefficients in equations):
            yield f"give {size} published coefficients"
        has_wrong_axes = any(len(group.at) != len(self.group_by) for group in published.groups)
        if has_wrong_axes or (published.coefficients and self.group_by):
            yield "published groups need one `at` value per group_by axis"

    def _input_problems(self) -> Iterator[str]:
        with_limits = {*self.use, *(self.published.range if self.published else ())}
        if self.terms and not with_limits <= set(self.inputs):
            yield "`use` and `range` may name only the model's inputs"
        if not self.inputs:
            yield "give a term with a variable in it"
        if not self.units.keys() <= set(self.columns if self.table else ()):
            yield "`units` may name only the columns of the model's `table`"
        if self.sample and set(self.use) != set(self.inputs):
            yield "a sample needs a range under `use` for each input"
        if self.join and len(self.inputs) != 1:
            yield "a join is between two curves of one input"
        if self.on_grid and not self._is_law_of_tank_runs():
            yield "on_grid is for rows of cr_e3, grouped by separation_ratio and froude_number"

    def _is_law_of_tank_runs(self) -> bool:
        is_grouped = self.axes == ["separation_ratio", "froude_number"]
        reads_hull = set(variables_in(self.terms)) <= set(get_args(HullRatio))
        return bool(self.rows) and self.response == "cr_e3" and is_grouped and reads_hull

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
        """The names of the variables by which the model is grouped."""
        return [axis.name for axis in self.group_by]

    @property
    def inputs(self) -> list[str]:
        """The names of the input variables, with the grouping axes last."""
        used = variables_in(self.terms) or self.use
        return list(dict.fromkeys([*used, *self.unused_inputs, *self.axes]))

    @property
    def columns(self) -> list[str]:
        """The numbers that a row must have."""
        return list(dict.fromkeys([self.response, *self.inputs, *filter(None, [self.weights])]))

    @property
    def min_designs(self) -> int:
        """The fewest independent designs on which all coefficients may be fitted."""
        return self.gates.min_designs or designs_needed(len(self.shape.terms), self.select)

    @property
    def fewest_designs(self) -> int:
        """The fewest independent designs for any of the declared estimators."""
        return min(map(self.min_designs_for, self.estimators), default=self.min_designs)

    def min_designs_for(self, estimator: Estimator) -> int:
        """The fewest independent designs for an estimator. Rescaling needs 4 by default."""
        if estimator == "rescaled":
            return self.gates.min_designs or 4
        return self.min_designs


def designs_needed(terms: int, select: int | None) -> int:
    """The default of `gates.min_designs`: three more than the coefficients, and at least 5."""
    return max(5, (select + 1 if select else terms) + 3)


class RatioSpec(_Declared):
    """The declaration of a design ratio, with its published low, typical and high values."""

    rows: str
    citation: str
    published: dict[Literal["PM", "PC", "VM", "VC"], tuple[float, float, float]]
    min_designs: int = Field(default=5, ge=2)


class ConstantSpec(_Declared):
    """The declaration of a constant, with its unit and source."""

    value: float
    unit: str
    source: str
    published: bool = Field(default=True, exclude=True)
    """False for a constant of ferryfit's own, which the `published` release lacks."""
    price_year: int | None = None
    """For a price, the year of its dollars."""
    takes_over_from: Name | None = Field(default=None, exclude=True)
    """The constant that served for this one before. `update` carries a user's edit of that over."""

    @model_serializer(mode="wrap")
    def _without_empty_keys(self, dump: SerializerFunctionWrapHandler) -> dict[str, Any]:
        return {key: value for key, value in dump(self).items() if value is not None}


class ComponentSpec(_Declared):
    """One unit of a shaft line, with the models that give its mass and cost from its power."""

    name: Name
    title: str
    mass_model: Name
    cost_model: Name


class PlantSpec(_Declared):
    """Engines or motors, and their store of energy."""

    title: str
    components: list[ComponentSpec] = Field(min_length=1)
    store: Literal["fuel", "battery"] = "fuel"
    consumption: Name | None = None
    co2: Name | None = None
    fuel_price: Name | None = None
    assumed: str = ""

    @model_validator(mode="after")
    def _check_store(self) -> Self:
        if (self.store == "fuel") != bool(self.consumption):
            raise ValueError("a plant that burns fuel needs a consumption, and a battery has none")
        return self


class PropulsorSpec(_Declared):
    """What turns delivered power into thrust."""

    title: str
    components: list[ComponentSpec] = []
    loss_model: Name
    trial_model: Name | None = None
    is_propeller: bool = False
    assumed: str = ""


class Assumption(_Declared):
    """How uncertain a model or constant is taken to be. It changes no design."""

    uncertainty: float = Field(ge=0, le=1)
    """One standard error, as a fraction of the value."""
    reason: str
    needs: str = "a measurement of it"
    """For a constant, what would settle it."""


class BundledSeries(_Declared):
    """The title and credit of a tank series that comes with ferryfit."""

    title: str
    citation: str


class TankSeriesSpec(_Declared):
    """How every series in `tank_runs` is fitted. `fits/models/tank_series.toml` explains it."""

    terms: dict[HullRatio, Annotated[float, Field(gt=1)]] = Field(
        default={"slenderness": 1.15, "beam_draught_ratio": 1.4}, min_length=1
    )
    least_froude_step: float = Field(default=0.025, ge=0.005)
    widest_froude_gap: float = Field(default=0.25, gt=0)
    reach: dict[HullRatio, Annotated[float, Field(ge=0, lt=1)]] = {
        "slenderness": 0.1,
        "beam_draught_ratio": 0.25,
    }
    gates: Gates = Gates()
    design: dict[Literal["PM", "PC", "VM", "VC"], str] = {}
    bundled: dict[str, BundledSeries] = {}


class Declarations(_Declared):
    """Everything that `fits/models/` declares, by name."""

    models: dict[Name, ModelSpec] = {}
    ratios: dict[Name, RatioSpec] = {}
    constants: dict[Name, ConstantSpec] = {}
    assumptions: dict[Name, Assumption] = {}
    files: dict[str, str] = {}
    """The file that declares each name."""
    checks: dict[Name, CheckSpec] = {}
    tank_series: TankSeriesSpec = TankSeriesSpec()
    methods: dict[str, StrictBool] = {}
    """Whether each of ferryfit's methods is used."""
    plants: dict[Name, PlantSpec] = {}
    propulsors: dict[Name, PropulsorSpec] = {}
    _tables: dict[str, Columns] = PrivateAttr(default_factory=dict)

    @field_validator("methods")
    @classmethod
    def _check_methods(cls, methods: dict[str, bool]) -> dict[str, bool]:
        for name in methods.keys() - KNOWN.keys():
            raise ValueError(f'ferryfit has no method "{name}". {suggestion(name, KNOWN)}')
        return methods

    def table_of(self, name: str) -> Columns:
        """The rows of a model that has a `table`."""
        return self._tables[name]

"""A released model: its equations, the range they hold for, and predictions with intervals."""

import math
import warnings
from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple, Self

from ferryfit.coefficients.arithmetic import Values, any_true, first_where, is_array
from ferryfit.coefficients.equation import Equation, Inputs, Scatter
from ferryfit.coefficients.grid import Grid, grid_of
from ferryfit.coefficients.interpolation import Factor, weight_factors
from ferryfit.coefficients.student import critical_value
from ferryfit.errors import FerryfitError

# Rounding must not push a value on the edge of the range outside it.
_EDGE = 1e-9


class OutOfRangeWarning(UserWarning):
    """An input lies outside the data that the model was fitted to."""


class InputError(FerryfitError, ValueError):
    """The model cannot answer for these inputs."""


class OutOfRangeError(InputError):
    """Raised in place of `OutOfRangeWarning` under `strict=True`."""


class Breach(NamedTuple):
    """Where one input, or the pair that spans a region, is out of range."""

    where: Values
    values: Values
    template: str

    def describe(self, value: float) -> str:
        """The message for one value that is out of range."""
        return self.template.format(value)


class _InputBreach(Breach):
    """A breach with the facts behind its message. It still unpacks as three values."""

    model: str
    input: str
    limits: tuple[float, float] | None
    """None for a region."""

    def of(self, model: str, name: str, limits: tuple[float, float] | None) -> Self:
        self.model, self.input, self.limits = model, name, limits
        return self


class Model:
    """One regression of a release. Get it by its id, as in `load()["pm_plan_area"]`.

    Parameters
    ----------
    name
        The model's id.
    record
        Its entry in the coefficient file, which also gives the unit of each variable.

    Attributes
    ----------
    inputs
        The names of the input variables.
    range
        The lowest and highest value of each input for which the model holds.
    status
        Whether the coefficients were refitted or are carried from the literature.
    """

    def __init__(self, name: str, record: Mapping[str, Any]) -> None:
        self.name = name
        self.record = record
        self.status: str = record["status"]
        self.inputs: list[str] = [variable["name"] for variable in record["inputs"]]
        self.range: Mapping[str, list[float]] = record["range"]
        self.axes: list[Mapping[str, Any]] = record.get("group_by", [])
        groups = record["groups"] if self.axes else [record]
        self.places: list[Mapping[str, float]] = [group.get("at", {}) for group in groups]
        self.equations = [
            Equation(
                record["form"],
                record["space"],
                record["terms"],
                group["coefficients"],
                Scatter(**group["scatter"]) if group["scatter"] else None,
            )
            for group in groups
        ]

    def __repr__(self) -> str:
        return f"<Model {self.name}({', '.join(self.inputs)}), {self.status}>"

    @cached_property
    def factors(self) -> list[list[Factor]]:
        """For each group, the factors whose product is its weight in the interpolation."""
        return weight_factors(self.axes, self.places)

    @cached_property
    def _grid(self) -> Grid | None:
        return grid_of(self.axes, self.places, self.equations)

    @property
    def dof(self) -> int:
        """The fewest degrees of freedom of any group; 0 if the model has no interval to give."""
        return min(each.scatter.dof if each.scatter else 0 for each in self.equations)

    def predict(self, *, strict: bool = False, **inputs: Values) -> Values:
        """Evaluate the model. An input outside its range gives an `OutOfRangeWarning`.

        Parameters
        ----------
        strict
            Raise `OutOfRangeError` in place of the warning.
        **inputs
            A number or a numpy array for each name in `inputs`, in the unit that `record` gives.

        Returns
        -------
        The response in its own unit: a float, or an array if any input is one.

        Raises
        ------
        InputError
            If an input is missing, unknown or not a usable number.

        Examples
        --------
        >>> from ferryfit.coefficients import load
        >>> plan_area = load("1.1.0")["pm_plan_area"]
        >>> round(plan_area.predict(passenger_area_m2=276), 1)
        287.6
        """
        return self.evaluate(self._checked(inputs, strict))

    def interval(
        self, level: float = 0.95, *, strict: bool = False, **inputs: Values
    ) -> tuple[Values, Values]:
        """The prediction interval: the limits within which a new observation is expected.

        Parameters
        ----------
        level
            The probability that the observation falls within the limits, between 0 and 1.
        strict
            Raise `OutOfRangeError`, in place of a warning, for an input outside its range.
        **inputs
            As for `predict`.

        Returns
        -------
        The low and the high limit, in the unit of the response.

        Raises
        ------
        InputError
            If an input is unusable, or the model is carried from a publication that gives no
            scatter.

        Examples
        --------
        >>> from ferryfit.coefficients import load
        >>> plan_area = load("1.1.0")["pm_plan_area"]
        >>> low, high = plan_area.interval(0.95, passenger_area_m2=276)
        >>> round(low, 1), round(high, 1)
        (266.9, 308.2)
        """
        if not 0 < level < 1:
            raise InputError(f"{self.name}: level {level} is not between 0 and 1. Try 0.95.")
        if not self.dof:
            raise InputError(
                f"{self.name} has no interval: it is carried from its publication, "
                "which gives no scatter. Use predict()."
            )
        return self.limits(self._checked(inputs, strict), level)

    def evaluate(self, inputs: Inputs) -> Values:
        """The response, with no check of the inputs."""
        if not self.axes:
            total = self.equations[0].value(inputs)
        elif any(is_array(inputs[axis["name"]]) for axis in self.axes) and self._grid:
            total = self._grid.value(inputs)
        else:
            total = sum(weight * each.value(inputs) for weight, each in self._blend(inputs))
        # A constant equation still answers an array with an array.
        return total if is_array(total) else total + sum(0.0 * inputs[n] for n in self.inputs)

    def limits(self, inputs: Inputs, level: float = 0.95) -> tuple[Values, Values]:
        """The prediction interval, with no check of the inputs."""
        low = high = self.evaluate(inputs)
        for weight, each in self._blend(inputs):
            t = critical_value(level, each.scatter.dof if each.scatter else 0)
            # Polynomial weights can be negative, and must not narrow the interval.
            low = low + abs(weight) * each.deviation(inputs, -t)
            high = high + abs(weight) * each.deviation(inputs, t)
        return low, high

    def deviation(self, inputs: Inputs, t: Values) -> Values:
        """How far an observation lies from the prediction at `t` standard errors."""
        return sum(abs(weight) * each.deviation(inputs, t) for weight, each in self._blend(inputs))

    def breaches(self, inputs: Inputs) -> Iterator[_InputBreach]:
        """Each input, or pair of inputs, that lies outside the range of the model."""
        isolated = {axis["name"]: axis.get("isolated", ()) for axis in self.axes}
        for name, (low, high) in self.range.items():
            values = inputs[name]
            where = (values < low - _EDGE * abs(low)) | (values > high + _EDGE * abs(high))
            for node in isolated.get(name, ()):
                where = where & (values != node)
            if any_true(where):
                limits = f"outside its range, {low:.5g} to {high:.5g}"
                text = f"{self.name}: {name} = {{:.5g}} is {limits}"
                yield _InputBreach(where, values, text).of(self.name, name, (low, high))
        if region := self.record.get("region"):
            first, second = region["inputs"]
            where = outside_polygon(region["vertices"], inputs[first], inputs[second])
            if any_true(where):
                yield _InputBreach(
                    where,
                    inputs[first] + 0.0 * inputs[second],
                    f"{self.name}: {first} = {{:.5g}} with this {second} is outside the region "
                    "of the tested hulls",
                ).of(self.name, first, None)

    def _blend(self, inputs: Inputs) -> Iterator[tuple[Values, Equation]]:
        """The equations that count for these inputs, with their weights."""
        known: dict[Factor, Values | None] = {}
        for factors, equation in zip(self.factors, self.equations, strict=True):
            weight: Values = 1.0
            for factor in factors:
                if factor not in known:
                    share = factor.weight(inputs[factor.name])
                    known[factor] = share if any_true(share != 0) else None
                if known[factor] is None:
                    break
                weight = weight * known[factor]
            else:
                yield weight, equation

    def _checked(self, given: Inputs, strict: bool) -> Inputs:
        if set(given) != set(self.inputs):
            raise InputError(
                f"{self.name} takes {', '.join(self.inputs)}, "
                f"but was given {', '.join(given) or 'nothing'}."
            )
        inputs = {name: self._number(name, values) for name, values in given.items()}
        for breach in self.breaches(inputs):
            message = breach.describe(first_where(breach.values, breach.where))
            if strict:
                raise OutOfRangeError(message)
            warnings.warn(message, OutOfRangeWarning, stacklevel=3)
        return inputs

    def _number(self, name: str, given: Values) -> Values:
        try:
            values = given * 1.0 if is_array(given) else float(given * 1.0)
        except TypeError:
            raise InputError(
                f"{self.name}: {name} = {given!r} is not a number or a numpy array."
            ) from None
        exponents = [term[name] for term in self.record["terms"] if name in term]
        unusable, need = (values != values) | (abs(values) == math.inf), "finite"
        if any(self.record["form"] == "power" or e < 0 or e % 1 for e in exponents):
            unusable, need = unusable | (values <= 0), "finite and above zero"
        if any_true(unusable):
            value = first_where(values, unusable)
            raise InputError(f"{self.name}: {name} = {value:g}, but it must be {need}.")
        return values


def outside_polygon(vertices: list[list[float]], x: Values, y: Values) -> Values:
    """Whether each point lies outside a convex polygon whose vertices run anticlockwise."""
    outside: Values = False
    for (x0, y0), (x1, y1) in zip(vertices, [*vertices[1:], vertices[0]], strict=True):
        distance = ((x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)) / math.hypot(x1 - x0, y1 - y0)
        # Hulls are quoted to two decimals, so one on the edge may read as just outside.
        outside = outside | (distance < -0.005)
    return outside

"""Read a coefficient file, and refuse one that is damaged or too new."""

import json
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any

from ferryfit.coefficients._methods import KNOWN, Methods, methods_of_version, version_by_entries
from ferryfit.coefficients.equation import SPACES
from ferryfit.coefficients.interpolation import RULES
from ferryfit.coefficients.model import Model
from ferryfit.errors import FerryfitError

FORMAT_VERSION = 1


class ReleaseError(FerryfitError, ValueError):
    """The coefficient file is missing, damaged or of a newer format."""


class MissingEntryError(ReleaseError, KeyError):
    """The release has no model, constant or ratio of that name."""

    def __str__(self) -> str:
        return str(self.args[0])


class Release(Mapping[str, Model]):
    """A read-only mapping from id to `Model`, with constants and ratios. `load` makes one.

    Parameters
    ----------
    document
        The parsed coefficient file.
    path
        Where the file is. The design engine looks beside it for the table of real ships.

    Attributes
    ----------
    version
        The release's version, such as `1.1.0`.
    constants
        The entry of each constant, with its value and unit.
    ratios
        The entry of each design ratio, with its low, typical and high values.
    methods
        The methods that the release uses. `methods.names` is the set of their names.
    """

    def __init__(self, document: Mapping[str, Any], path: str | None = None) -> None:
        self.document = document
        self.path = path
        self.version: str = document["version"]
        self.constants: Mapping[str, Mapping[str, Any]] = document["constants"]
        self.ratios: Mapping[str, Mapping[str, Any]] = document["ratios"]
        self._models = {name: Model(name, record) for name, record in document["models"].items()}
        self._method_names: list[str] = document.get("methods", [])
        if "methods" not in document:
            entries = {*self.constants, *self._models}
            self._method_names = methods_of_version(_maker(path) or version_by_entries(entries))

    @cached_property
    def methods(self) -> Methods:
        """The release's choices among ferryfit's methods, which the engine follows."""
        return Methods(self._method_names, self.constants, self._models)

    def __getitem__(self, name: str) -> Model:
        return self._entry("model", self._models, name)

    def __contains__(self, name: object) -> bool:
        return name in self._models

    def __iter__(self) -> Iterator[str]:
        return iter(self._models)

    def __len__(self) -> int:
        return len(self._models)

    def __repr__(self) -> str:
        return f"<Release {self.version}: {len(self)} models>"

    def constant(self, name: str, default: float | None = None) -> float:
        """Look up a constant, such as `passenger_mass_t`.

        Parameters
        ----------
        name
            The constant's id.
        default
            The value to return if the release has no such constant.

        Returns
        -------
        The value, in the unit that `constants[name]` gives.

        Raises
        ------
        ReleaseError
            If there is no such constant and no default.
        """
        if default is not None and name not in self.constants:
            return default
        return float(self._entry("constant", self.constants, name)["value"])

    def ratio(self, name: str) -> Mapping[str, Any]:
        """Look up the usual range of a design ratio in one family.

        Parameters
        ----------
        name
            The ratio's id, such as `vm_seat_area_m2`.

        Returns
        -------
        Its entry, with the keys `low`, `typical` and `high`.

        Raises
        ------
        ReleaseError
            If there is no such ratio.
        """
        return self._entry("ratio", self.ratios, name)

    def replacing(
        self,
        models: Iterable[Model] = (),
        without: Iterable[str] = (),
        **entries: Mapping[str, Any],
    ) -> "Release":
        """Make a changed copy of the release, for what-if studies.

        Parameters
        ----------
        models
            Models to add, or to replace those with the same ids.
        without
            Ids of models to leave out.
        **entries
            `constants=` or `ratios=`, each a mapping from id to the entry that is added or
            replaced.

        Returns
        -------
        The copy. The original is not changed.
        """
        copy = object.__new__(Release)
        copy.__dict__.update(self.__dict__)
        copy.__dict__.pop("methods", None)
        copy._models = self._models | {model.name: model for model in models}
        for name in without:
            copy._models.pop(name, None)
        copy.constants = {**self.constants, **entries.get("constants", {})}
        copy.ratios = {**self.ratios, **entries.get("ratios", {})}
        records = {name: model.record for name, model in copy._models.items()}
        copy.document = {
            **self.document,
            "models": records,
            "constants": copy.constants,
            "ratios": copy.ratios,
        }
        return copy

    def _entry(self, kind: str, entries: Mapping[str, Any], name: str) -> Any:
        if name not in entries:
            from ferryfit.text import suggestion

            raise MissingEntryError(
                f'Release {self.version} has no {kind} "{name}". {suggestion(name, entries)}'
            )
        return entries[name]


def load(release: str | os.PathLike[str] = "latest") -> Release:
    """Read a coefficient release, and check that it is whole.

    Parameters
    ----------
    release
        A version such as `1.1.0`, one of `latest`, `candidate` and `published`, or the path of a
        release's folder or coefficient file. A name is looked up in the workspace that holds the
        current folder. Outside any workspace, it is looked up among the releases that come with
        ferryfit.

    Returns
    -------
    The release.

    Raises
    ------
    ReleaseError
        If the file cannot be read, is damaged or has a newer format.
    FerryfitError
        If there is no release of that name.

    Examples
    --------
    >>> release = load("1.1.0")
    >>> release["pm_plan_area"]
    <Model pm_plan_area(passenger_area_m2), refit>
    >>> release.constant("passenger_mass_t")
    0.105
    """
    path = os.fspath(release)
    if isinstance(release, str) and not os.path.dirname(path):
        from ferryfit.workspace import nearest_or_bundled

        path = os.fspath(nearest_or_bundled().locate(path))
    if os.path.isdir(path):
        path = os.path.join(path, "coefficients.json")
    try:
        with open(path, encoding="utf-8-sig") as file:
            document = json.load(file)
        _check_format(document["format_version"], path)
        _check_methods(document.get("methods", ()), path)
        loaded = Release(document, path)
        _check_contents(loaded)
    except ReleaseError:
        raise
    except OSError as error:
        raise ReleaseError(f"Cannot read {path}: {error.strerror}. Check the path.") from None
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        fault = f"it lacks {error}" if isinstance(error, KeyError) else error
        raise ReleaseError(
            f"{path} is damaged, or is no coefficient file: {fault}. Restore it from a good copy."
        ) from None
    return loaded


def _maker(path: str | None) -> str | None:
    """The version of ferryfit that made a release, if its manifest lies beside it and says so."""
    if path is None:
        return None
    try:
        with open(os.path.join(os.path.dirname(path), "manifest.json"), "rb") as file:
            version = json.load(file)["libraries"]["ferryfit"]
    except (OSError, ValueError, LookupError, TypeError):
        return None
    return version if version in ("1.0.0", "1.1.0", "1.2.0") else None


def _check_methods(names: Iterable[str], path: str) -> None:
    if unknown := sorted(set(names) - KNOWN.keys()):
        raise ReleaseError(
            f'{path} uses the method "{unknown[0]}", which this ferryfit lacks. Upgrade ferryfit.'
        )


def _check_format(version: object, path: str) -> None:
    if not isinstance(version, int) or version < 1:
        raise ValueError(f"its format version is {version!r}")
    if version > FORMAT_VERSION:
        raise ReleaseError(
            f"{path} has format {version}, which is newer than format {FORMAT_VERSION} that this "
            "ferryfit reads. Upgrade ferryfit."
        )


def _check_contents(release: Release) -> None:
    for name, constant in release.constants.items():
        _check_numbers(name, [constant["value"]], 1)
    for name, ratio in release.ratios.items():
        _check_numbers(name, [ratio["low"], ratio["typical"], ratio["high"]], 3)
    for model in release.values():
        _check_model(model)


def _check_model(model: Model) -> None:
    name, terms = model.name, model.record["terms"]
    if model.record["space"] not in SPACES.get(model.record["form"], ()):
        raise ValueError(f"{name} has an unknown form or space")
    if not model.equations or any(axis["rule"] not in RULES for axis in model.axes):
        raise ValueError(f"{name} has no groups, or an unknown rule between them")
    for term in terms:
        _check_numbers(name, term.values(), len(term))
    variables = set(model.range).union(*terms)
    if not variables <= set(model.inputs):
        raise ValueError(f"{name} uses a variable that is not among its inputs")
    for limits in model.range.values():
        _check_numbers(name, limits, 2)
    _check_groups(model)


def _check_groups(model: Model) -> None:
    name, terms = model.name, model.record["terms"]
    for place, equation in zip(model.places, model.equations, strict=True):
        _check_numbers(name, [place[axis["name"]] for axis in model.axes], len(model.axes))
        _check_numbers(name, equation.coefficients, len(terms))
        if scatter := equation.scatter:
            _check_numbers(name, [scatter.sigma, scatter.dof], 2)
            _check_numbers(name, [x for row in scatter.r_inverse for x in row], len(terms) ** 2)


def _check_numbers(name: str, numbers: Iterable[object], count: int) -> None:
    found = list(numbers)
    for number in found:
        if not isinstance(number, int | float) or not math.isfinite(number):
            raise ValueError(f"{name} has {number!r} in place of a number")
    if len(found) != count:
        raise ValueError(f"{name} has {len(found)} numbers where {count} belong")

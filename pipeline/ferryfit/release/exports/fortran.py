"""A Fortran 2003 module: an elemental function for each model, and the constants."""

import re
import textwrap
import unicodedata
from collections.abc import Iterable, Iterator

from ferryfit.coefficients import Model, Release, ReleaseError
from ferryfit.release.exports.formulas import Dialect, equation_parts, factor_text

_NAME = re.compile(r"[a-z][a-z0-9_]{0,62}")
_LINE = 120
_MODULE = "ferryfit_coefficients"
# The module's code uses these, so nothing may hide them.
_RESERVED = (_MODULE, "abs", "max", "merge", "min", "selected_real_kind")
_ENDS = ("low", "typical", "high")


class _Scope:
    """Hands out names that differ from each other. A name that is taken gains underscores."""

    def __init__(self, taken: Iterable[str], wanted: Iterable[str]) -> None:
        self._taken, self._wanted = set(taken), set(wanted)

    def name(self, wanted: str) -> str:
        return self.other_than(wanted) if wanted in self._taken else self._claim(wanted)

    def other_than(self, name: str) -> str:
        """A name that nothing else has, or will ask for."""
        while name in self._taken or name in self._wanted:
            name += "_"
        return self._claim(name)

    def _claim(self, name: str) -> str:
        if not _NAME.fullmatch(name):
            raise ReleaseError(
                f"{name!r} cannot be a Fortran name. Use up to 63 lower-case letters, digits and _."
            )
        self._taken.add(name)
        return name


def fortran_module(release: Release) -> bytes:
    """Export a release as the Fortran 2003 module `ferryfit_coefficients`.

    Parameters
    ----------
    release
        The release to export.

    Returns
    -------
    ASCII source code, with a function and a range check for each model, and the constants.

    Raises
    ------
    ReleaseError
        If a name in the release cannot be a Fortran name.
    """
    ends = [(f"{name}_{end}", name, end) for name in release.ratios for end in _ENDS]
    inputs = [name for model in release.values() for name in model.inputs]
    scope = _Scope(_RESERVED, [*release, *release.constants, *inputs, *(end[0] for end in ends)])
    kind = scope.other_than("dp")
    # Callers derive names such as x_in_range and x_low, so those are claimed before any clash.
    functions = {
        name: (scope.name(name), scope.name(f"{name}_in_range"))
        for name in sorted(release, key=len)
    }
    values = [(name, release.ratios[r][end], release.ratios[r]["unit"]) for name, r, end in ends]
    values += [(name, entry["value"], entry["unit"]) for name, entry in release.constants.items()]

    lines = [
        *_comment(f"ferryfit coefficient release {release.version}. Generated: do not edit."),
        f"module {_MODULE}",
        "  implicit none",
        f"  integer, parameter, private :: {kind} = selected_real_kind(15, 307)",
        "",
    ]
    for wanted, value, unit in values:
        lines += _parameter(wanted, scope.name(wanted), value, unit, kind)
    lines += ["", "contains"]
    for model in release.values():
        code = _functions(model, *functions[model.name], kind)
        lines += ["", *(f"  {line}".rstrip() for line in code)]
    lines += ["", f"end module {_MODULE}", ""]
    return "\n".join(part for line in lines for part in _continued(line)).encode("ascii")


def _parameter(wanted: str, name: str, value: float, unit: str, kind: str) -> list[str]:
    """The lines that declare a constant, with its unit in a comment if there is room."""
    declaration = f"  real({kind}), parameter :: {name} = {_dialect(kind).number(value)}"
    with_unit = "  ".join([declaration, *_comment(unit[:20])])
    remarks = [f"  {line}" for line in _renaming(wanted, name)]
    return [*remarks, with_unit if len(with_unit) <= _LINE else declaration]


def _dialect(kind: str) -> Dialect:
    def number(value: float) -> str:
        text = f"{float(value)!r}_{kind}"
        return f"({text})" if text.startswith("-") else text

    return Dialect(number, "**", f"merge({number(1)}, {number(0)}, abs({{x}} - {{node}}) <= 0)")


def _functions(model: Model, function: str, range_function: str, kind: str) -> Iterator[str]:
    record, dialect = model.record, _dialect(kind)
    scope = _Scope([*_RESERVED, kind, function, range_function], model.inputs)
    variables = {name: scope.name(name) for name in model.inputs}
    total, part, inside = map(scope.other_than, ("total__", "part__", "inside__"))
    arguments = ", ".join(variables.values())
    declarations = [f"  real({kind}), intent(in) :: {arguments}"] if arguments else []

    yield from _comment(f"{record['title']}, in {record['response']['unit'] or 'no unit'}.")
    yield from _comment(f"{model.status.capitalize()}. {record['citation']}.")
    yield from _renaming(model.name, function)
    yield f"elemental function {function}({arguments}) result({total})"
    yield from declarations
    yield f"  real({kind}) :: {total}, {part}"
    yield f"  {total} = 0"
    used = {*(name for term in record["terms"] for name in term), *model.places[0]}
    for name in (name for name in model.inputs if name not in used):
        # Compilers warn of an argument that is never read.
        yield f"  {total} = {total} + 0 * {variables[name]}"
    for factors, equation in zip(model.factors, model.equations, strict=True):
        coefficients = [dialect.number(value) for value in equation.coefficients]
        operator, (first, *rest) = equation_parts(equation, coefficients, variables, dialect)
        yield f"  {part} = {first}"
        for text in rest:
            yield f"  {part} = {part} {operator} {text}"
        for factor in factors:
            yield f"  {part} = {part} * {factor_text(factor, variables[factor.name], dialect)}"
        yield f"  {total} = {total} + {part}"
    yield f"end function {function}"
    yield ""

    yield from _renaming(f"{model.name}_in_range", range_function)
    yield f"elemental logical function {range_function}({arguments}) result({inside})"
    yield from declarations
    yield f"  {inside} = .true."
    isolated = {axis["name"]: axis.get("isolated", ()) for axis in model.axes}
    for name, (low, high) in model.range.items():
        x = variables[name]
        tests = [f"{x} >= {dialect.number(low)} .and. {x} <= {dialect.number(high)}"]
        tests += [f"abs({x} - {dialect.number(node)}) <= 0" for node in isolated.get(name, ())]
        yield f"  {inside} = {inside} .and. ({' .or. '.join(tests)})"
    yield f"end function {range_function}"


def _renaming(wanted: str, name: str) -> list[str]:
    return [] if name == wanted else _comment(f"The name {wanted} is taken, so this is {name}.")


def _comment(text: str) -> list[str]:
    """Printable ASCII only, so that no text can end the comment."""
    plain = unicodedata.normalize("NFKD", " ".join(text.split())).replace("·", " ")
    return [f"! {line}" for line in textwrap.wrap(re.sub(r"[^ -\[\]-~]", "", plain), 90)]


def _continued(line: str) -> Iterator[str]:
    """Free form allows 132 columns. With an & on both sides, a line may break anywhere."""
    while len(line) > _LINE:
        cuts = [found.end() for found in re.finditer(r" |(?<!\*)\*(?!\*)", line[: _LINE + 1])]
        cut = cuts[-1] if cuts and cuts[-1] > _LINE // 3 else _LINE
        yield f"{line[:cut]}&"
        line = f"      &{line[cut:]}"
    yield line

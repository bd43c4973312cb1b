"""A Fortran 2003 module: an elemental function for each model, and the constants."""

import re
import textwrap
import unicodedata
from collections.abc import Iterator

from ferryfit.coefficients import Model, Release, ReleaseError
from ferryfit.release.exports.formulas import Dialect, equation_parts, factor_text

_NAME = re.compile(r"[a-z][a-z0-9_]{0,53}")
_LINE = 120


def _number(value: float) -> str:
    return f"{float(value)!r}_dp" if value >= 0 else f"({float(value)!r}_dp)"


_FORTRAN = Dialect(_number, "**", "merge(1.0_dp, 0.0_dp, abs({x} - {node}) <= 0)")


def fortran_module(release: Release) -> bytes:
    lines = [
        *_comment(f"ferryfit coefficient release {release.version}. Generated: do not edit."),
        "module ferryfit_coefficients",
        "  implicit none",
        "  integer, parameter, private :: dp = selected_real_kind(15, 307)",
        "",
    ]
    values = {name: (entry["value"], entry["unit"]) for name, entry in release.constants.items()}
    for name, ratio in release.ratios.items():
        values |= {
            f"{name}_{end}": (ratio[end], ratio["unit"]) for end in ("low", "typical", "high")
        }
    for name, (value, unit) in values.items():
        declaration = f"  real(dp), parameter :: {_name(name)} = {_number(value)}"
        lines.append("  ".join([declaration, *_comment(unit[:20])]))
    lines += ["", "contains"]
    for model in release.values():
        lines += ["", *(f"  {line}".rstrip() for line in _functions(model))]
    lines += ["", "end module ferryfit_coefficients", ""]
    return "\n".join(part for line in lines for part in _continued(line)).encode("ascii")


def _functions(model: Model) -> Iterator[str]:
    name, record = _name(model.name), model.record
    variables = {n: _name(n) + "_" * (n == name) for n in model.inputs}
    arguments = ", ".join(variables.values())
    yield from _comment(f"{record['title']}, in {record['response']['unit'] or 'no unit'}.")
    yield from _comment(f"{model.status.capitalize()}. {record['citation']}.")
    # The locals end in two underscores, to keep clear of the names of inputs.
    yield f"elemental function {name}({arguments}) result(total__)"
    yield f"  real(dp), intent(in) :: {arguments}"
    yield "  real(dp) :: total__, part__"
    yield "  total__ = 0"
    for factors, equation in zip(model.factors, model.equations, strict=True):
        coefficients = [_number(value) for value in equation.coefficients]
        operator, (first, *rest) = equation_parts(equation, coefficients, variables, _FORTRAN)
        yield f"  part__ = {first}"
        yield from (f"  part__ = part__ {operator} {part}" for part in rest)
        yield from (
            f"  part__ = part__ * {factor_text(f, variables[f.name], _FORTRAN)}" for f in factors
        )
        yield "  total__ = total__ + part__"
    yield f"end function {name}"
    yield ""
    yield f"elemental logical function {name}_in_range({arguments}) result(inside__)"
    yield f"  real(dp), intent(in) :: {arguments}"
    yield "  inside__ = .true."
    for variable, (low, high) in model.range.items():
        x = variables[variable]
        isolated = [
            node
            for axis in model.axes
            if axis["name"] == variable
            for node in axis.get("isolated", ())
        ]
        exempt = "".join(f" .or. abs({x} - {_number(node)}) <= 0" for node in isolated)
        yield (
            f"  inside__ = inside__ .and. ({x} >= {_number(low)} .and. {x} <= "
            f"{_number(high)}{exempt})"
        )
    yield f"end function {name}_in_range"


def _name(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise ReleaseError(
            f"{name!r} cannot be a Fortran name. Use lower-case letters, digits and _."
        )
    return name


def _comment(text: str) -> list[str]:
    """Printable ASCII only, so that no text can end the comment."""
    plain = unicodedata.normalize("NFKD", " ".join(text.split())).replace("·", " ")
    return [f"! {line}" for line in textwrap.wrap(re.sub(r"[^ -\[\]-~]", "", plain), 90)]


def _continued(line: str) -> Iterator[str]:
    """Free form allows 132 columns."""
    while len(line) > _LINE and "!" not in line:
        cut = line.rindex(" ", 8, _LINE)
        yield f"{line[:cut]} &"
        line = f"      {line[cut:]}"
    yield line

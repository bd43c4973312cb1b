"""Terms as people write them (`x`, `x^2`, `x*y^2`), and equations as people read them."""

import math
import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from itertools import combinations_with_replacement

import numpy as np

from ferryfit.coefficients.equation import Equation, Inputs, Term
from ferryfit.ingest.dictionary import describe

_PRINTED_ACCURACY = 0.001
_HAS_OPERATOR = re.compile(r"[*^]| [-+] ")


def parse_term(text: str, columns: Collection[str] = ()) -> dict[str, float]:
    """Variables and exponents; `1` is the constant. Nothing is ever evaluated.

    A name in `columns` is one variable, bare or in brackets, even if it holds a `*` or a `^`.
    """
    term: dict[str, float] = {}
    if text.strip() == "1":
        return term
    known = "|".join(map(re.escape, sorted(filter(None, columns), key=len, reverse=True))) or "(?!)"
    factor = re.compile(
        rf"\s*(?:({known})|\(({known})\)|([^*^]*?))\s*(?:(?:\^|\*\*)([^*]*))?(\*(?!\*)|$)"
    )
    position, more = 0, True
    while more:
        found = factor.match(text, position)
        name = found and (found[1] or found[2] or found[3])
        exponent = _exponent(found[4]) if found else math.nan
        if not found or not name or not math.isfinite(exponent) or exponent == 0:
            raise ValueError(f'"{text}" is no term. Write one like x, x^2 or x*y^-1.')
        total = term.get(name, 0) + exponent
        term[name] = int(total) if total % 1 == 0 else total
        position, more = found.end(), bool(found[5])
    return term


def _exponent(written: str | None) -> float:
    try:
        return 1.0 if written is None else float(written.strip().strip("()"))
    except ValueError:
        return math.nan


def variables_in(terms: Iterable[Term]) -> list[str]:
    """The names of the variables in the terms, each once, in order of appearance."""
    return list(dict.fromkeys(name for term in terms for name in term))


def all_terms(variables: Sequence[str], degree: int) -> list[Term]:
    """Every monomial up to `degree`, without the constant."""
    return [
        dict(Counter(names))
        for order in range(1, degree + 1)
        for names in combinations_with_replacement(variables, order)
    ]


def term_text(term: Term, symbols: Mapping[str, str] | None = None) -> str:
    """A term as text, such as `x*y^2`, with `symbols` in place of names if they are given."""
    factors = []
    for name, exponent in term.items():
        symbol = (symbols or {}).get(name, name)
        if _HAS_OPERATOR.search(name) and list(term.values()) != [1]:
            symbol = f"({symbol})"
        factors.append(symbol if exponent == 1 else f"{symbol}^{exponent:g}")
    return ("·" if symbols else "*").join(factors) or "1"


def symbols_for(names: Iterable[str]) -> dict[str, str]:
    """Each variable's symbol in the field dictionary, or its name if it has none."""
    return {name: describe(name).symbol or name for name in names}


def equation_text(
    equation: Equation, inputs: Inputs | None, symbols: Mapping[str, str] | None = None
) -> str:
    """The right-hand side, with digits enough for its predictions at `inputs` to hold to 0.1%."""
    digits = 15 if inputs is None else _digits_needed(equation, inputs)
    grouped = {n: f"({s})" if set(s) & set("/·") else s for n, s in (symbols or {}).items()}
    pairs = zip(equation.coefficients, equation.terms, strict=True)
    if equation.form == "power":
        (factor, _), *powers = pairs
        parts = [f"{factor:.{digits}g}"]
        for exponent, term in powers:
            base = _operand(term, grouped)
            base = base if list(term.values()) == [1] else f"({base})"
            parts += [f"{base}^{exponent:.{digits}g}"] if exponent else []
        return " ".join(parts)
    parts = [f"{c:.{digits}g}" + (f" {_operand(t, grouped)}" if t else "") for c, t in pairs]
    return " + ".join(parts).replace("+ -", "- ")


def _operand(term: Term, symbols: Mapping[str, str]) -> str:
    """The term as it stands beside a coefficient or under an exponent."""
    text = term_text(term, symbols)
    return f"({text})" if text in term and _HAS_OPERATOR.search(text) else text


def _digits_needed(equation: Equation, inputs: Inputs) -> int:
    exact = equation.value(inputs)
    for digits in range(4, 17):
        rounded = [float(f"{c:.{digits}g}") for c in equation.coefficients]
        error = np.abs(equation._replace(coefficients=rounded).value(inputs) - exact)
        if np.all(error <= _PRINTED_ACCURACY * np.abs(exact)):
            return digits
    return 17


def in_words(column: str) -> str:
    """A variable by its meaning and then its name, as in "passenger area (passenger_area_m2)"."""
    meaning = describe(column).meaning
    if not meaning or meaning == column:
        return column
    keeps_capital = meaning.startswith("Froude") or not meaning[1:2].islower()
    return f"{meaning if keeps_capital else meaning[0].lower() + meaning[1:]} ({column})"


def _parsed_terms(texts: object) -> object:
    """A declaration's list of terms. Anything else is passed on, for validation to refuse."""
    return [parse_term(str(text)) for text in texts] if isinstance(texts, list) else texts

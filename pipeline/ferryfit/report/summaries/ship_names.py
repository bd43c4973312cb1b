"""Ships by name."""

import re
from collections.abc import Mapping

from ferryfit.report.svg_kit.primitives import shortened

_LONGEST = 48
# A letter first and a digit later, so that neither a word nor a figure is taken for a code.
_CODE = re.compile(r"\b[A-Za-z][\w-]*\d\w*")


def ship_label(code: str, names: Mapping[str, str]) -> str:
    """The name where there is one, and always the code, since two ships may share a name."""
    name, code = names.get(code), shortened(code, _LONGEST)
    return f"{shortened(name, _LONGEST)} · {code}" if name else code


def with_names(sentence: str, names: Mapping[str, str]) -> str:
    """The sentence with each ship's code made its label."""
    return _CODE.sub(lambda m: ship_label(m[0], names) if m[0] in names else m[0], sentence)

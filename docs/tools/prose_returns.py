"""A Griffe extension that shows the "Returns" section of a docstring as prose.

ferryfit's docstrings describe a result in sentences, and leave its type to the annotation. The
numpy parser would take each line of those sentences for a type.
"""

import re
import textwrap
from typing import Any

import griffe

# The section runs to the next blank line. One that already names a type is left alone.
_RETURNS = re.compile(r"^(Returns\n-------\n)(?!.*\n )((?:.+\n?)+)", re.MULTILINE)


class ProseReturns(griffe.Extension):
    """Rewrites the section as one result without a name, whose type is then the annotation."""

    def on_function_instance(self, *, func: griffe.Function, **_: Any) -> None:
        """Indent the section's sentences under a lone colon."""
        if func.docstring:
            func.docstring.value = _RETURNS.sub(
                lambda found: f"{found[1]}:\n{textwrap.indent(found[2], '    ')}",
                func.docstring.value,
            )

"""Results that show themselves: as text in a terminal, and as HTML in a notebook."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from html import escape
from typing import TYPE_CHECKING

from ferryfit.report.terminal.tables import bullets, paragraphs
from ferryfit.text import figure

if TYPE_CHECKING:
    import pandas as pd

# Jupyter would otherwise set what lies between two dollar signs as mathematics.
_NO_MATHS = "tex2jax_ignore mathjax_ignore"


class Displayed(ABC):
    """A headline, then sections. A dataclass that extends this passes `repr=False`."""

    @abstractmethod
    def _headline(self) -> str: ...

    def _sections(self) -> Mapping[str, "list[str] | pd.DataFrame"]:
        """Lines or a table under each heading. An empty section is not shown."""
        return {}

    def __repr__(self) -> str:
        blocks = [self._headline()]
        for heading, content in self._sections().items():
            if isinstance(content, list):
                blocks.append(bullets(heading, content))
            elif len(content):
                blocks.append(f"{heading}\n{content.to_string(na_rep='-', float_format=figure)}")
        return paragraphs(*blocks)

    def _repr_html_(self) -> str:
        parts = [f'<p style="white-space: pre-wrap">{escape(self._headline())}</p>']
        for heading, content in self._sections().items():
            if not len(content):
                continue
            parts.append(f"<h4>{escape(heading)}</h4>")
            if isinstance(content, list):
                items = "".join(f"<li>{escape(line)}</li>" for line in content)
                parts.append(f"<ul>{items}</ul>")
            else:
                parts.append(content.to_html(escape=True, na_rep="-", float_format=figure))
        return f'<div class="{_NO_MATHS}">{"".join(parts)}</div>'

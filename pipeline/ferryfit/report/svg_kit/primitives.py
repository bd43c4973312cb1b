"""The few pieces of SVG that every picture shares."""

import html
import re
from collections.abc import Iterable

FONT_SIZE = 11
INK, QUIET = "#222222", "#5c5c5c"
_NOT_IN_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def escaped(words: str) -> str:
    """The words made safe as SVG content, or within an attribute's quotes."""
    return html.escape(_NOT_IN_XML.sub(" ", words))


def shortened(words: str, most: int) -> str:
    """The words cut to `most` characters, with an ellipsis if any were lost."""
    return words if len(words) <= most else f"{words[: most - 1]}…"


def text_width(words: str) -> float:
    """An estimate of the words' width in pixels, since only the viewer knows the font."""
    return FONT_SIZE * (0.5 * len(words) + 0.25 * sum(map(str.isupper, words)))


def text(x: float, y: float, words: str, style: str = "") -> str:
    """An SVG text element at x, y in pixels. `style` holds further attributes, unescaped."""
    attributes = f" {style}" if style else ""
    return f'<text x="{x:.0f}" y="{y:.0f}"{attributes}>{escaped(words)}</text>'


def placed(part: str, left: float, top: float) -> str:
    """A piece of SVG moved right by `left` and down by `top` pixels."""
    return f'<g transform="translate({left:.0f} {top:.0f})">{part}</g>'


def picture(parts: Iterable[str], width: float, height: float, description: str) -> str:
    """A whole SVG, for a file or a page."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}" '
        f'viewBox="0 0 {width:.0f} {height:.0f}" role="img" aria-label="{escaped(description)}" '
        f'font-family="Helvetica, Arial, sans-serif" font-size="{FONT_SIZE}" fill="{INK}">'
        f'<rect width="100%" height="100%" fill="white"/>{"".join(parts)}</svg>'
    )

"""The one rule for the width of what the commands print."""

import os
import shutil

WIDEST, _NARROWEST = 100, 40


def page_width() -> int:
    """The columns to fill: those that `COLUMNS` asks for, or else the terminal's, up to 100."""
    asked = os.environ.get("COLUMNS", "")
    if asked.isdecimal() and int(asked):
        return max(int(asked), _NARROWEST)
    return max(min(shutil.get_terminal_size((WIDEST, 0)).columns, WIDEST), _NARROWEST)

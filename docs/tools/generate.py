"""Rewrite the generated parts of the manual. `make docs` runs this, and a test checks the result.

A page marks a generated part, which may be a table or one figure within a sentence, like this:

    <!-- generated: vessels -->403<!-- end -->

The name is that of a function in `reference_pages.py` or in a module named `*_figures.py`. Any
further words are its arguments, as in `generated: constant passenger_mass_t 1000`.
"""

import re
from importlib import import_module
from pathlib import Path

import reference_pages
from ferryfit.report.audit_records import Audit

ROOT = Path(__file__).parents[2]
PAGES = [*sorted(ROOT.glob("*.md")), *sorted(ROOT.glob("docs/**/*.md"))]

_FIGURES = [import_module(path.stem) for path in sorted(ROOT.glob("docs/tools/*_figures.py"))]
_PART = re.compile(r"(<!-- generated: ([\w. ]+) -->).*?(<!-- end -->)", re.DOTALL)


def regenerated(page: str, audit: Audit) -> str:
    """The text of a page, with each generated part written afresh from the bundled `audit`."""

    def part(found: re.Match[str]) -> str:
        opening, call, closing = found.groups()
        name, *arguments = call.split()
        if hasattr(reference_pages, name):
            text = getattr(reference_pages, name)()
        else:
            modules = [module for module in _FIGURES if hasattr(module, name)]
            if not modules:
                raise LookupError(f"No module in docs/tools/ has a function for {opening}")
            text = getattr(modules[0], name)(audit, *arguments)
        # Markdown needs blank lines around a table or a heading.
        return f"{opening}\n\n{text}\n\n{closing}" if "\n" in text else opening + text + closing

    return _PART.sub(part, page)


if __name__ == "__main__":
    from ferryfit.jobs.read_only import current_audit
    from ferryfit.workspace import Workspace

    audit = current_audit(Workspace(ROOT))
    for path in PAGES:
        old = path.read_text(encoding="utf-8")
        if (new := regenerated(old, audit)) != old:
            path.write_text(new, encoding="utf-8", newline="\n")
            print(f"Rewrote {path.relative_to(ROOT)}")

"""A MkDocs hook that gives each page the same path in the site as in the repository.

The README and its neighbours thus become pages too, and every link works in both places.
"""

from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

from ferryfit.workspace.files import _READMES

ROOT = Path(__file__).parents[2]
AT_THE_ROOT = ("README.md", "CHANGELOG.md", "CONTRIBUTING.md", "CITATION.cff", "LICENSE")


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Move the manual's files under `docs/`, and add those of the repository's root."""
    names = [*AT_THE_ROOT, *_READMES]
    for file in list(files):
        if file.src_dir == config.docs_dir:
            files.remove(file)
            if not file.src_uri.startswith("tools/"):
                names.append(f"docs/{file.src_uri}")
    for name in names:
        files.append(File(name, str(ROOT), config.site_dir, config.use_directory_urls))
    return files

"""Make a new workspace from the bundled one."""

from pathlib import Path

from ferryfit.errors import FerryfitError
from ferryfit.workspace import Workspace, bundled, files_under
from ferryfit.workspace.files import _READMES
from ferryfit.workspace.origin import ORIGIN, origin_from
from ferryfit.workspace.transaction import exclusive, staged, write

GIT_FILES = {
    ".gitignore": ".ferryfit/\ndata_clean/*.duckdb\nfits/candidate/\n",
    ".gitattributes": (
        "data_clean/*.csv eol=lf merge=union\n"
        "data_raw/corrections.csv merge=union\n"
        "fits/releases/** -text\n"
        f"{ORIGIN} linguist-generated\n"
    ),
}


def create(folder: Path) -> Workspace:
    """Copy the bundled data, models and releases into `folder`, overwriting nothing."""
    for name in ("data_raw", "fits"):
        if (folder / name).exists():
            raise FerryfitError(f"{folder} already has {name}/. Choose another folder.")
    source, workspace = bundled(), Workspace(folder.resolve())
    workspace.root.mkdir(parents=True, exist_ok=True)
    with exclusive(workspace), staged(workspace) as new:
        for path in (*source.inputs(), *files_under(source.releases)):
            write(new.root / source.name_of(path), path.read_bytes())
        write(new.root / ORIGIN, origin_from(source).text())
        write(new.releases / ".gitattributes", "* -text\n")
        for name in _READMES:
            if (source.root / name).is_file() and not (workspace.root / name).exists():
                write(new.root / name, (source.root / name).read_bytes())
        for name, content in GIT_FILES.items():
            if not (workspace.root / name).exists():
                write(new.root / name, content)
    return workspace

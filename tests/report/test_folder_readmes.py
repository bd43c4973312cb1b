from ferryfit.report._folder_readmes import readmes
from ferryfit.workspace import Workspace, bundled


def written(workspace, with_rows):
    texts = dict(readmes(workspace, with_rows))
    for name, text in texts.items():
        (workspace.root / name).parent.mkdir(exist_ok=True)
        (workspace.root / name).write_text(text, encoding="utf-8")
    return texts


def test_they_follow_the_data_and_change_no_hash(tmp_path):
    workspace = Workspace(tmp_path)
    before = workspace.fingerprint()
    assert "| Water jets | **Empty" in written(workspace, [])["data_raw/README.md"]
    assert "| Water jets | Has data" in written(workspace, ["waterjets"])["data_clean/README.md"]
    assert workspace.fingerprint() == before


def test_a_users_own_or_edited_readme_is_kept(tmp_path):
    workspace = Workspace(tmp_path)
    texts = written(workspace, [])
    (tmp_path / "data_raw/README.md").write_text("Ours")
    (tmp_path / "fits/README.md").write_bytes(f"{texts['fits/README.md']}A note".encode())
    on_windows = texts["data_clean/README.md"].replace("\n", "\r\n")
    (tmp_path / "data_clean/README.md").write_bytes(on_windows.encode())
    assert list(written(workspace, [])) == ["data_clean/README.md"]


def test_the_bundled_ones_are_current(audited):
    texts = dict(readmes(bundled(), [name for name, rows in audited["tables"].items() if rows]))
    assert len(texts) == 3
    for name, text in texts.items():
        assert (bundled().root / name).read_text("utf-8") == text, "run `make refit`"

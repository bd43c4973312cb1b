"""`audit` and `explain` fit a terminal, and a model is sound only if it beats its own mean."""

import pytest

from ferryfit.report.explain import explain, explanation_text
from ferryfit.report.terminal.audit import model_text, overview


def size(text):
    lines = text.splitlines()
    return len(lines), max(map(len, lines))


@pytest.fixture(scope="module")
def explained(shipped):
    return [explain(shipped, subject) for subject in ("PM6", "npl_residuary")]


@pytest.mark.slow
@pytest.mark.parametrize(("columns", "most_lines"), [(100, 62), (80, 78), (50, 200)])
def test_the_text_fits_the_terminal(audited, explained, monkeypatch, columns, most_lines):
    monkeypatch.setenv("COLUMNS", str(columns))
    for everything in (False, True):
        assert size(overview(audited, everything))[1] <= columns
        texts = [overview(audited | {"regressions": []}, everything)]
        texts += [explanation_text(found, everything) for found in explained]
        for name, model in audited["models"].items():
            texts.append(model_text(name, model, audited["measure_next"], everything))
        for lines, width in map(size, texts):
            assert width <= min(columns, 100)
            assert everything or lines <= most_lines


def test_all_has_every_model_and_finding(audited):
    text = " ".join(overview(audited, everything=True).split())
    for name, model in audited["models"].items():
        assert f"({name})" in text
        assert all(finding in text for finding in model["findings"])


def test_sound_means_clearly_better_than_the_mean(audited):
    models = audited["models"]
    for model in models.values():
        if model["trust"] == "sound":
            assert model["q2"] > 0
            assert model["against_mean"]["gain_interval"][0] > 0
    assert models["diesel_mass"]["trust"] == models["pm_length"]["trust"] == "sound"
    assert models["default_range_nm"]["trust"] == "caution"
    assert "plain average" in models["default_range_nm"]["findings"][0]

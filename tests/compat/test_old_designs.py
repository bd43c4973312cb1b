"""Each release designs the ships that `record_designs.py` recorded when it was made."""

import json
from pathlib import Path

import pytest

from compat.record_designs import outcome
from ferryfit.coefficients import load
from support import ROOT

RECORDS = sorted(Path(__file__).parent.glob("designs_*.jsonl"))


def same(found, recorded):
    if isinstance(recorded, list) and isinstance(found, list):
        return len(found) == len(recorded) and all(map(same, found, recorded))
    if isinstance(recorded, int | float):
        return found == pytest.approx(recorded, rel=1e-9, abs=2e-6)
    return found == recorded


@pytest.mark.slow
@pytest.mark.parametrize("path", RECORDS, ids=lambda path: path.stem)
def test_a_release_designs_the_same_ships(path):
    release = load(ROOT / "fits/releases" / path.stem.removeprefix("designs_"))
    common, *lines = map(json.loads, path.read_text(encoding="utf-8").splitlines())
    assert len(lines) >= 70
    for case, figures, others in lines:
        found = outcome(release, *case)
        recorded = dict(zip(common, figures, strict=False)) | others
        changed = {
            key: f"was {value}, is {found.get(key, 'missing')}"
            for key, value in recorded.items()
            if not same(found.get(key, "missing"), value)
        }
        assert changed == {}, case

import pytest

from ferryfit.workspace import whole_files
from small_workspace import workspace as workspace


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    """A held file is tried as often as ever, but without the pauses."""
    monkeypatch.setattr(whole_files, "PAUSES_S", [0] * len(whole_files.PAUSES_S))

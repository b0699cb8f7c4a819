import pytest

from dashboard.background.watch import Watch
from dashboard.plan import planner, studies


@pytest.fixture
def plans_in_place(monkeypatch):
    """Do the work of Plan at once, and not in the background."""
    monkeypatch.setattr(studies, "all_cores", lambda: 1)
    monkeypatch.setattr(studies, "_MOST_DRAWN", 1)
    monkeypatch.setattr(Watch, "keep_going", lambda self: planner.study(self.folder) or True)

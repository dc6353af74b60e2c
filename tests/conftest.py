import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    """No test reads or writes a real player's progress."""
    monkeypatch.setenv("KANBANLAB_HOME", str(tmp_path / "home"))
    # A fault of ours has to fail a test with its traceback.
    monkeypatch.setenv("KANBANLAB_DEBUG", "1")
    for name in ("NO_COLOR", "KANBANLAB_THREADS", "KANBANLAB_PROFILE"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def short_searches(monkeypatch):
    """For tests of what surrounds a search. The snapshots and the lessons run whole ones."""
    monkeypatch.setattr("kanbanlab.search.budgets.QUICK_EVENTS", 20_000_000)

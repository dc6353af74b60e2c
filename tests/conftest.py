import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=150, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_home(tmp_path, monkeypatch):
    """No test reads or writes a real player's progress."""
    monkeypatch.setenv("KANBANLAB_HOME", str(tmp_path / "home"))
    for name in ("NO_COLOR", "KANBANLAB_THREADS", "KANBANLAB_PROFILE"):
        monkeypatch.delenv(name, raising=False)

from kanbanlab.simulation import warmup


def test_the_cache_is_given_up_where_no_folder_can_be_made(tmp_path, monkeypatch):
    (tmp_path / "a file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "a file" / "cache"))
    assert warmup.cache_folder.__wrapped__() is None
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    assert warmup.cache_folder.__wrapped__().parent == tmp_path / "cache"


def test_a_ready_engine_has_been_cached():
    warmup.wait()
    assert warmup.is_ready() and warmup.is_cached()

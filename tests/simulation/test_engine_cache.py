"""The compiled engine's cache heals itself. A one-line function stands in for the kernel, which is slow to compile."""

import errno
import importlib.metadata
import os
import subprocess
import sys
from pathlib import Path
from unittest import mock

import pytest
from numba.core.caching import IndexDataCacheFile

from kanbanlab.simulation import cache, warmup
from kanbanlab.simulation.compiled.jit import entry_point

find_folder = cache.folder.__wrapped__
DISK_FULL = OSError(errno.ENOSPC, "No space left on device")
DAMAGES = {
    "empty": lambda data: b"",
    "cut": lambda data: data[: len(data) // 2],
    "garbage": lambda data: b"garbage" * 99,
    "one bit": lambda data: data[:300] + bytes([data[300] ^ 1]) + data[301:],
    "gone": None,
}


def double(number):
    return 2 * number


def launch():
    """Use the function as a new process would. Says where its code came from."""
    compiled = entry_point(double)
    assert compiled(21) == 42
    return "cache" if compiled.stats.cache_hits else "compiler"


@pytest.fixture
def folder(tmp_path, monkeypatch):
    if warmup.is_compiling():
        warmup.wait()
    # The real kernel has to keep the real folder.
    importlib.import_module("kanbanlab.simulation.compiled.kernel")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "folder", find_folder)
    return find_folder()


def test_a_ready_engine_has_been_cached():
    warmup.wait()
    assert warmup.is_ready() and warmup.is_cached()


def test_the_cache_is_given_up_where_no_folder_can_be_made(folder, tmp_path, monkeypatch):
    assert folder.parent == tmp_path / "cache"
    (tmp_path / "a file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "a file" / "cache"))
    assert [launch(), launch()] == ["compiler", "compiler"] and not warmup.is_cached()


@pytest.mark.parametrize("damage", DAMAGES)
@pytest.mark.parametrize("ending", ["nbi", "nbc"])
def test_a_damaged_cache_is_compiled_again_once(folder, ending, damage):
    assert launch() == "compiler" and warmup.is_cached()
    (path,) = folder.glob(f"*/*.{ending}")
    path.write_bytes(DAMAGES[damage](path.read_bytes())) if DAMAGES[damage] else path.unlink()
    assert not warmup.is_cached()
    assert [launch(), launch()] == ["compiler", "cache"] and warmup.is_cached()


def test_a_whole_cache_that_numba_cannot_read_is_replaced(folder):
    launch()
    next(folder.glob("*/*.nbi")).write_bytes(b"")
    cache.seal()
    assert [launch(), launch()] == ["compiler", "cache"]


@pytest.mark.parametrize("step", ["_save_index", "_save_data"])
def test_a_full_disk_runs_uncached_until_there_is_room(folder, step):
    with mock.patch.object(IndexDataCacheFile, step, side_effect=DISK_FULL):
        assert launch() == "compiler" and not warmup.is_cached()
    assert [launch(), launch()] == ["compiler", "cache"]


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk_is_noticed_before_compiling_for_it(folder):
    assert cache.has_room()
    with mock.patch("tempfile.TemporaryFile", lambda dir: Path("/dev/full").open("wb")):
        assert not cache.has_room()


@pytest.mark.parametrize("library", ["numba", "llvmlite", "numpy"])
def test_an_upgrade_makes_the_cache_cold(folder, library):
    launch()
    version = importlib.metadata.version
    with mock.patch("importlib.metadata.version", lambda name: "99" if name == library else version(name)):
        assert not warmup.is_cached()
    assert warmup.is_cached()


def on_processor(system, name, speed):
    """Each system's own way to tell of its processor."""
    listing = mock.mock_open(read_data=f"processor: 0\ncpu MHz: {speed}\nflags: {name}\n\n")
    with (
        mock.patch.object(sys, "platform", system),
        mock.patch.dict(os.environ, {"PROCESSOR_IDENTIFIER": name} if system == "win32" else {}),
        mock.patch("subprocess.run", return_value=mock.Mock(stdout=name.encode())),
        mock.patch.object(Path, "open", listing),
    ):
        facts = cache._processor()
    return mock.patch.object(cache, "_processor", lambda: facts)


@pytest.mark.parametrize("system", ["linux", "darwin", "win32"])
def test_two_processors_that_share_a_home_keep_a_cache_each(folder, system):
    for name, speed, is_warm in [("sse", 1, False), ("avx", 1, False), ("sse", 2, True), ("avx", 2, True)]:
        with on_processor(system, name, speed):
            assert warmup.is_cached() == is_warm
            launch()


def test_looking_at_the_cache_does_not_load_the_compiler():
    code = "import sys; from kanbanlab.simulation import warmup; warmup.is_cached(); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert "kanbanlab.simulation.cache" in loaded and not {"numba", "llvmlite"} & set(loaded)


def test_all_accounts_read_one_engine_that_none_of_them_can_write(folder, tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "own"))
    monkeypatch.setattr(sys, "prefix", str(tmp_path / "install"))

    def compile_here(settings):
        with mock.patch.dict(os.environ, settings):
            assert launch() == "compiler"

    monkeypatch.setattr(warmup, "compile_in_a_child", compile_here)
    shared = warmup.compile_for_all()
    with mock.patch("tempfile.TemporaryFile", side_effect=PermissionError):
        assert launch() == "cache" and find_folder() == shared and not (tmp_path / "own").exists()
    next(shared.glob("*/*.nbc")).chmod(0o666)
    assert find_folder() != shared
    assert warmup.compile_for_all() == shared == find_folder()

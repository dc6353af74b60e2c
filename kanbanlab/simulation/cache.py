"""Where the compiled engine is kept, and whether it is whole. Importing this module does not import numba."""

import hashlib
import os
import platform
import subprocess
import sys
import tempfile
import zlib
from contextlib import suppress
from functools import cache
from itertools import takewhile
from pathlib import Path

import platformdirs

# The compiled engine takes about 3 MB.
_BYTES_NEEDED = 4_000_000
_PROCESSOR_FACTS = ("vendor_id", "cpu family", "model", "flags", "Features", "CPU implementer", "CPU part")
_PROCESSOR_SETTINGS = ("PROCESSOR_IDENTIFIER", "NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES", "NUMBA_ENABLE_AVX")


@cache
def folder() -> Path | None:
    """Return the cache that all accounts share, if it is ready, and else the user's own.

    None means it is unwritable.
    """
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    if not chosen and is_ready_for_all(shared := shared_folder()):
        return shared
    place = Path(chosen or platformdirs.user_cache_dir("kanbanlab", appauthor=False)) / _name()
    return place if _can_write(place, 0) else None


def shared_folder() -> Path:
    """Return a folder inside the install, so that whoever can change it could change kanbanlab itself."""
    return Path(sys.prefix, "share", "kanbanlab", _name())


def is_ready_for_all(place: Path) -> bool:
    """Tell whether a shared cache is safe to use.

    Its files are code that every account would run, so none but their owner may be able to write them.
    """
    with suppress(OSError):
        if (mark := _seal(place)) and mark.exists():
            paths = [place.parent, place, *place.rglob("*")]
            return sys.platform == "win32" or not any(path.stat().st_mode & 0o022 for path in paths)
    return False


def _name() -> str:
    """Name a folder after all that the compiled code depends on, so that what is in it can be trusted."""
    from importlib.metadata import version

    simulation = Path(__file__).parent
    libraries = [version(name) for name in ("numba", "llvmlite", "numpy")]
    # Older versions of numba compile again when this file's date changes, as it does in a reinstall.
    dated = (simulation / "compiled" / "kernel.py").stat().st_mtime
    facts = (sys.version, sys.prefix, __file__, libraries, dated, _processor())
    digest = hashlib.blake2b(ascii(facts).encode(), digest_size=8)
    # numba itself notices changes to the entry point's file only.
    for path in sorted([*simulation.glob("*.py"), *simulation.glob("compiled/*.py")]):
        digest.update(path.read_bytes())
    return f"engine-{digest.hexdigest()}"


def has_room() -> bool:
    """Tell by writing whether there is room, since the free space that a disk reports leaves out the user's quota."""
    place = folder()
    return place is not None and _can_write(place, _BYTES_NEEDED)


def is_whole() -> bool:
    """Whether the files are as the compiler left them. Damaged machine code could crash, or give wrong figures."""
    # Looking up the version of a numba that is not installed raises an ImportError.
    with suppress(OSError, ImportError):
        return (mark := _seal(folder())) is not None and mark.exists()
    return False


def seal() -> None:
    if mark := _seal(folder()):
        mark.touch()


def _seal(place: Path | None) -> Path | None:
    """Return an empty file, named after the checksum of numba's files. None if there are none."""
    if place is None or not (paths := sorted(place.glob("*/*.nb[ic]"))):
        return None
    checksum = 0
    for path in paths:
        checksum = zlib.crc32(path.read_bytes(), checksum)
    return place / f"whole-{checksum:08x}"


def _can_write(place: Path, size: int) -> bool:
    try:
        place.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryFile(dir=place) as probe:
            probe.write(os.urandom(size))
    except OSError:
        return False
    return True


def _processor() -> list[str]:
    """Describe this processor. The code is made for one kind of processor, and one home folder may serve several."""
    facts = [platform.machine(), *(os.environ.get(name, "") for name in _PROCESSOR_SETTINGS)]
    with suppress(OSError):
        if sys.platform == "darwin":
            asked = subprocess.run(["/usr/sbin/sysctl", "-n", "machdep.cpu.brand_string"], capture_output=True)
            facts.append(asked.stdout.decode(errors="replace"))
        elif sys.platform == "linux":
            with Path("/proc/cpuinfo").open(errors="replace") as lines:
                facts += [line for line in takewhile(str.strip, lines) if line.startswith(_PROCESSOR_FACTS)]
    return facts

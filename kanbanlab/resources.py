"""Where the shipped scenarios, lessons and seasons are."""

from pathlib import Path


def shipped(folder: str) -> Path:
    """Return a folder of shipped files.

    A wheel holds the folder inside the package; a checkout or editable install, beside it.
    """
    package = Path(__file__).parent
    inside = package / "data" / folder
    return inside if inside.is_dir() else package.parent / folder

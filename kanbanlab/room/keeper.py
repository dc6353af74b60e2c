"""Writes a room's files. What the disk refuses stays in memory, and is tried again."""

from pathlib import Path

from kanbanlab import files


class Keeper:
    def __init__(self) -> None:
        self._waiting: dict[Path, str] = {}
        # Why some file is still waiting.
        self.trouble = ""

    def keep(self, path: Path, text: str) -> None:
        self._waiting[path] = text
        self.try_again()

    def try_again(self) -> None:
        self.trouble = ""
        for path, text in list(self._waiting.items()):
            try:
                path.parent.mkdir(parents=True, exist_ok=True)
                files.replace_whole(path, text)
                del self._waiting[path]
            except OSError as error:
                self.trouble = error.strerror or "it cannot be written"
                return

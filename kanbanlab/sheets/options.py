"""What a user may say about a sheet, where the reader cannot tell by itself."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, fields


@dataclass(frozen=True)
class SheetOptions:
    # The workbook's sheet, by its name or its number.
    sheet: str | None = None
    # By heading: what the column means, with its unit if the sheet gives none.
    column: Mapping[str, str] = field(default_factory=dict)
    # By meaning: a value for what the sheet leaves out.
    assume: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    # The one product or line to read, of several.
    product: str | None = None

    @property
    def given(self) -> list[str]:
        """The options that are set, named as the flags of a command."""
        return [f"--{option.name}" for option in fields(self) if getattr(self, option.name)]

    def __or__(self, later: "SheetOptions") -> "SheetOptions":
        return SheetOptions(
            later.sheet or self.sheet,
            {**self.column, **later.column},
            {**self.assume, **later.assume},
            later.encoding or self.encoding,
            later.product or self.product,
        )

    def __str__(self) -> str:
        """Write them as they would be typed in a command."""
        flags = []
        for flag in self.given:
            value = getattr(self, flag.removeprefix("--"))
            words = [f"{name}={own}" for name, own in value.items()] if isinstance(value, Mapping) else [value]
            flags += [f"{flag} {_shell_word(word)}" for word in words]
        return " ".join(flags)


def _shell_word(text: str) -> str:
    return text if re.fullmatch(r"[\w./=%]+", text) else '"' + re.sub(r'(["$`\\])', r"\\\1", text) + '"'


def assuming(meaning: str, value: object) -> SheetOptions:
    return SheetOptions(assume={meaning: str(value)})


AS_IT_IS = SheetOptions()

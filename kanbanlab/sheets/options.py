"""What a user may say about a sheet, where the reader cannot tell by itself."""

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


AS_IT_IS = SheetOptions()

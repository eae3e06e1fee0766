"""What a user may tell the reader about a file."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

COUNT_ROLES = ("date", "location", "cases", "deaths", "population", "series")
LINE_LIST_ROLES = ("confirmed", "died", "outcome", "count", "location")
ROLES = tuple(dict.fromkeys(COUNT_ROLES + LINE_LIST_ROLES))
DATE_ORDERS = {"dmy": "day", "mdy": "month"}
"""What comes first in each."""
DECIMAL_MARKS = {".": "point", ",": "comma"}


@dataclass(frozen=True)
class ReadOptions:
    """Whatever is None is worked out from the file."""

    columns: Mapping[str, str] = field(default_factory=dict)
    """The header of the column that plays each role, or "" if none does."""
    where: Sequence[tuple[str, str]] = ()
    """Headers and values. A row is kept if, under each header, it has one of the values."""
    date_order: str | None = None
    cumulative: bool | None = None
    guess_group: bool = False
    """Split a line list by a likely column, such as age group, if none is named for it."""
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        for role in self.columns:
            if role not in ROLES:
                raise InputError(f"{quoted(role)} is not one of the roles {', '.join(ROLES)}.")
        if self.date_order is not None and self.date_order not in DATE_ORDERS:
            raise InputError(f"The date order {quoted(self.date_order)} is neither dmy nor mdy.")
        if self.decimal is not None and self.decimal not in DECIMAL_MARKS:
            raise InputError(f'The decimal mark {quoted(self.decimal)} is neither "." nor ",".')
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
                codecs.getincrementaldecoder(self.encoding)
            except (LookupError, ValueError):
                raise InputError(
                    f"{quoted(self.encoding)} is not an encoding such as utf-8, cp1251 or gbk."
                ) from None

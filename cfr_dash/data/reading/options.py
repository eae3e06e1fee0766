"""What a user may tell the reader about a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

ROLES = ("date", "location", "cases", "deaths", "population")


@dataclass(frozen=True)
class ReadOptions:
    columns: Mapping[str, str] = field(default_factory=dict)
    """The header of the column that plays each role, where it is not a usual one."""
    where: Sequence[tuple[str, str]] = ()
    """Headers and values. A row is kept if, under each header, it has one of the values."""

    def __post_init__(self) -> None:
        for role in self.columns:
            if role not in ROLES:
                raise InputError(f"{quoted(role)} is not one of the roles {', '.join(ROLES)}.")

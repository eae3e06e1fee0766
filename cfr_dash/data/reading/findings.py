"""What the reader has understood so far. It outlives an error, so that a preview can show it."""

from dataclasses import dataclass, field
from typing import Literal

Kind = Literal["counts", "wide", "line list"]


@dataclass
class Findings:
    headers: list[str] = field(default_factory=list)
    kind: Kind | None = None
    layout: str = ""
    """The publisher's, such as "WHO"."""
    columns: dict[str, str] = field(default_factory=dict)
    date_orders: set[str] = field(default_factory=set)
    cumulative: bool | None = None
    """None if it is unknown or does not apply, or if cases and deaths differ."""
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)

    def note(self, sentence: str) -> None:
        if sentence not in self.notes:
            self.notes.append(sentence)


def counted(number: float, thing: str) -> str:
    """Such as "1 row" or "2,500 rows"."""
    return f"{number:,.0f} {thing}{'' if number == 1 else 's'}"

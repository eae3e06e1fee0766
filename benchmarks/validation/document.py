"""Tables that are rewritten in place, between the marker comments of a Markdown page."""

import re
from collections.abc import Iterable, Sequence

Rows = Iterable[Sequence[str]]
"""The heading comes first."""


def with_table(page: str, name: str, rows: Rows) -> str:
    start, end = f"<!-- table: {name} -->\n", "<!-- end -->"
    # Stopping at any comment keeps a lost end marker from swallowing the prose after it.
    places = list(re.finditer(f"{re.escape(start)}((?:(?!<!--).)*){end}", page, flags=re.DOTALL))
    if len(places) != 1:
        raise ValueError(f"The page needs one {start.strip()}, followed by {end}.")
    heading, *body = (f"| {' | '.join(row)} |\n" for row in rows)
    rule = "|---" * (heading.count("|") - 1) + "|\n"
    return "".join([page[: places[0].start(1)], heading, rule, *body, page[places[0].end(1) :]])

"""Which column plays which role, judging by the headers."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cfr_dash.data.dataset import Source
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

OWID_SOURCE = Source(
    name="Our World in Data",
    credit="Our World in Data, with counts from the World Health Organization",
    licence="CC BY 4.0",
)

USUAL_HEADERS = {
    "date": ("date",),
    "location": ("location", "country"),
    "cases": ("new_cases", "cases"),
    "deaths": ("new_deaths", "deaths"),
    "population": ("population",),
}
REQUIRED_ROLES = ("date", "cases", "deaths")

# The header of the ISO codes beside each header of places: the current layout, and the frozen one.
OWID_CODE_HEADERS = {"country": "code", "location": "iso_code"}
# Other files borrow OWID's layout, but not its derived columns, and must not get its name.
OWID_OWN_HEADERS = {"new_cases_smoothed", "new_deaths_smoothed"}


@dataclass(frozen=True)
class Layout:
    headers: Mapping[str, str]
    """By role. OWID's layouts add the roles `code` and `continent`."""
    source: Source | None = None
    """The publisher, if the headers give it away."""


def recognise_layout(headers: Sequence[str], chosen: Mapping[str, str]) -> Layout:
    present = {header.casefold(): header for header in headers}
    roles = {}
    for role, usual in USUAL_HEADERS.items():
        if role in chosen:
            roles[role] = find_header(headers, chosen[role])
        elif found := [present[name] for name in usual if name in present]:
            roles[role] = found[0]
        elif role in REQUIRED_ROLES:
            raise InputError(
                f'There is no "{role}" column. {_list_columns(headers)} '
                f"Name the right one with --column {role}=HEADER."
            )
    code = OWID_CODE_HEADERS.get(roles.get("location", "").casefold(), "")
    if not code or not {code, "continent", "new_cases"} <= present.keys():
        return Layout(roles)
    roles |= {"code": present[code], "continent": present["continent"]}
    return Layout(roles, OWID_SOURCE if present.keys() >= OWID_OWN_HEADERS else None)


def find_header(headers: Sequence[str], wanted: str) -> str:
    """The file's own spelling of a header that the user typed."""
    if wanted in headers:
        return wanted
    for header in headers:
        if header.casefold() == wanted.strip().casefold():
            return header
    raise InputError(f"There is no column called {quoted(wanted)}. {_list_columns(headers)}")


def _list_columns(headers: Sequence[str], limit: int = 12) -> str:
    if len(headers) == 1:
        return f"The first line, {quoted(headers[0])}, has no commas between column names."
    more = f" and {len(headers) - limit} more" if len(headers) > limit else ""
    return f"The columns are {', '.join(map(quoted, headers[:limit]))}{more}."

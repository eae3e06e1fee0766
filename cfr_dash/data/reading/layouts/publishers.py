"""The layouts of well-known publishers, which need no guessing."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from cfr_dash.data.dataset import Source
from cfr_dash.data.diseases import COVID, MPOX
from cfr_dash.data.reading.text import key

OWID_SOURCE = Source(
    name="Our World in Data",
    credit="Our World in Data, with counts from the World Health Organization",
    licence="CC BY 4.0",
    disease=COVID,
)
MPOX_SOURCE = replace(OWID_SOURCE, name="Our World in Data, mpox", disease=MPOX)
ECDC_SOURCE = Source("ECDC", "European Centre for Disease Prevention and Control", disease=COVID)
JHU_SOURCE = Source(
    "Johns Hopkins CSSE", "Johns Hopkins University CSSE", "CC BY 4.0", disease=COVID
)


@dataclass(frozen=True)
class Publisher:
    """Headers are given as `text.key` spells them. Roles that are not listed are guessed."""

    name: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    """The roles `iso` (of two or three letters), `continent` and `part` exist only here."""
    other_headers: Sequence[str] = ()
    source: Source | None = None
    has_no_other_headers: bool = False
    date_order: str | None = None
    cumulative: bool | None = None
    where: Mapping[str, str] = field(default_factory=dict)
    place: str | None = None
    is_fixed: bool = True
    """Whether every such file has the same structure, which then needs no finding or checking."""
    blank_zeros: bool = False
    """Whether it leaves zeros blank. A running total beside them tells them from gaps."""
    unit: str | None = None
    """The header of its places, which no key shows while there is only one."""

    def unit_among(self, headers: Iterable[str]) -> str | None:
        return next((header for header in headers if key(header) == self.unit), None)


def _owid(location: str, code: str) -> tuple[Publisher, Publisher]:
    columns = {"location": location, "iso": code, "continent": "continent"}
    # Other files borrow OWID's layout, but not its derived columns, and must not get its name.
    derived = ("newcasessmoothed", "newdeathssmoothed")
    return (
        Publisher("OWID", columns, derived, OWID_SOURCE),
        Publisher("OWID", columns, ["newcases"]),
    )


def _ecdc_weekly(columns: dict[str, str]) -> Publisher:
    return Publisher(
        "ECDC", {"date": "yearweek", "series": "indicator", **columns}, ["source"], ECDC_SOURCE
    )


def _dhis2(unit: str) -> Publisher:
    return Publisher("DHIS2", other_headers=[unit], is_fixed=False, blank_zeros=True, unit=unit)


_OLDER_MPOX_HEADERS = (
    "date",
    "totalcases",
    "totalcasespermillion",
    "newcases",
    "newcasespermillion",
    "newcasessmoothed",
    "newcasessmoothedpermillion",
    "totaldeaths",
    "totaldeathspermillion",
    "newdeaths",
    "newdeathspermillion",
    "newdeathssmoothed",
    "newdeathssmoothedpermillion",
)

PUBLISHERS = (
    *_owid("country", "code"),
    *_owid("location", "isocode"),
    # Its files of other diseases have no continents. That of mpox has had two layouts.
    Publisher(
        "OWID",
        {"location": "country", "iso": "isocode"},
        ["totalcases", "totaldeaths", "suspectedcasescumulative"],
        MPOX_SOURCE,
    ),
    Publisher(
        "OWID",
        {"location": "location", "iso": "isocode"},
        _OLDER_MPOX_HEADERS,
        MPOX_SOURCE,
        has_no_other_headers=True,
    ),
    Publisher("OWID", {"location": "country", "iso": "isocode"}, ["totalcases", "totaldeaths"]),
    Publisher("OWID", {"location": "location", "iso": "isocode"}, ["totalcases", "totaldeaths"]),
    Publisher(
        "WHO",
        {"date": "datereported", "location": "country", "iso": "countrycode"},
        ["whoregion"],
        Source("World Health Organization", "World Health Organization", disease=COVID),
        blank_zeros=True,
    ),
    Publisher(
        "ECDC",
        {"date": "daterep", "location": "countriesandterritories", "iso": "countryterritorycode"},
        source=ECDC_SOURCE,
        date_order="dmy",
    ),
    _ecdc_weekly({"location": "locationname", "iso": "location", "value": "value"}),
    _ecdc_weekly({"location": "locationname", "value": "value"}),
    _ecdc_weekly({"location": "country", "iso": "countrycode", "value": "weeklycount"}),
    Publisher(
        "JHU",
        {"location": "provincestate", "part": "combinedkey"},
        ["admin2", "lat", "long"],
        JHU_SOURCE,
        date_order="mdy",
        cumulative=True,
    ),
    Publisher(
        "JHU",
        {"location": "countryregion", "part": "provincestate"},
        ["lat", "long"],
        JHU_SOURCE,
        date_order="mdy",
        cumulative=True,
    ),
    Publisher(
        "Argentina",
        {"confirmed": "fechadiagnostico", "died": "fechafallecimiento", "outcome": "fallecido"},
        source=Source(
            "Ministerio de Salud, Argentina", "Ministerio de Salud de la Nación", disease=COVID
        ),
        where={"clasificacionresumen": "Confirmado"},
        place="Argentina",
    ),
    _dhis2("organisationunit"),
    _dhis2("organisationunitname"),
)
"""The first that fits a file's headers is taken."""


def publisher_of(headers: Sequence[str]) -> Publisher:
    """The publisher whose headers these are, or else a `Publisher` without a name."""
    present = set(map(key, headers))
    for publisher in PUBLISHERS:
        expected = {*publisher.columns.values(), *publisher.other_headers, *publisher.where}
        if present == expected or (present > expected and not publisher.has_no_other_headers):
            return publisher
    return Publisher(is_fixed=False)

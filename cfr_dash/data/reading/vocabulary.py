"""What people call their columns. Names are compared as `text.key` spells them."""

import re
from collections.abc import Sequence

from cfr_dash.data.reading.text import key

SERIES = ("cases", "deaths")

_DATE = "(?:date|dt|day|fecha|data|datum)(?:of|de|du|do)?"


def _date_of(event: str) -> str:
    return f"{_DATE}(?:{event})|(?:{event})(?:date|dt|day|on|at|datum)"


OUTCOME_DATE = _date_of("outcome|deathordischarge")
PLAIN_GROUP = "location|group"
_PLACE = (
    "(?:country|countryregion|entity|place|area|state|province|region|district|county|city)"
    "(?:name)?|pais|pays|land|provincia|lugar|grupo"
)

# For each role, from the likeliest names to the least likely.
USUAL_HEADERS = {
    "date": (
        "date|fecha|datum|data",
        _date_of("report|reported|reporting|rep|notification"),
        "week(?:ending|end|enddate)|day|jour|dia|week|yearweek|isoweek|time|timestamp|datetime",
    ),
    "location": (PLAIN_GROUP, "country(?:name|region)?", _PLACE, "age(?:group|band)|grupoedad"),
    "population": (r"population|pop|popdata\d*|poblacion|populacao|einwohner",),
    "confirmed": (
        _date_of("confirmed|confirmation|confirm|confirmacion|confirmacao|labconfirmation"),
        _date_of("diagnosis|diagnosed|diagnostico|diagnostic|positive|positivetest"),
        "confirmed|confirmation|diagnosed",
        _date_of("test|specimen|sample|report|reported|notification|case"),
        _date_of("onset|symptomonset|onsetsymptoms|admission|admitted") + "|onset",
    ),
    "died": (
        _date_of("died|death|dead|deceased|fallecimiento|defuncion|muerte|deces|obito")
        + "|dod|sterbedatum|todesdatum",
        OUTCOME_DATE,
        "died|death",
    ),
    "outcome": (
        "(?:final|clinical|patient)?outcome|vitalstatus|fallecido|evolucao|desenlace",
        "(?:is)?(?:died|dead|death|deceased)(?:yn)?|survived|alive|status",
    ),
    "count": ("count|n|cases|ncases|casecount|freq|frequency|people|patients",),
}

_NEW = "new|daily|weekly|incident|nuevos|nuevas|novos|nouveaux|neue|nuovi"
_TOTAL = "totals?|cumulative|cumul|cum|todate|totales|totale|acumulados|acumuladas|cumules"
_FILLER = f"{_NEW}|{_TOTAL}|number|num|no|n|of|de|count|reported|confirmed|confirmados|covid(?:19)?"
_SUBJECTS = {
    "cases": (
        "cases?|confirmed|casos|confirmados|cas|casi|falle|faelle",
        "positives?|infections|infected|(?:hospital)?admissions|hospitali[sz]ations",
    ),
    "deaths": (
        "deaths?|dead|died|deceased|fatalities|muertes|muertos|fallecidos|defunciones|obitos"
        "|mortes|deces|decessi|todesfalle|todesfaelle",
    ),
}
_SERIES_NAMES = [
    (series, rank, re.compile(f"(?:{_FILLER}){{0,4}}(?:{subject})(?:{_FILLER}){{0,4}}"))
    for series, subjects in _SUBJECTS.items()
    for rank, subject in enumerate(subjects)
]


def is_called(names: str, header: str) -> bool:
    return re.fullmatch(names, _name(header)) is not None


def is_usual_header(header: str) -> bool:
    names = (names for tiers in USUAL_HEADERS.values() for names in tiers)
    return series_called(header) is not None or is_called("|".join(names), header)


def usual_header(role: str, headers: Sequence[str]) -> str | None:
    tiers = USUAL_HEADERS[role]
    return next((header for names in tiers for header in headers if is_called(names, header)), None)


def series_called(label: str) -> str | None:
    """Whether a label, as a whole, names cases or deaths."""
    name = _name(label)
    return next((series for series, _, form in _SERIES_NAMES if form.fullmatch(name)), None)


def series_header(series: str, headers: Sequence[str], cumulative: bool) -> str | None:
    """The likeliest column, where a file has both new counts and running totals."""
    preference = [cumulative, None, not cumulative]
    ranked = [
        (rank, preference.index(says_cumulative(header)), position)
        for position, header in enumerate(headers)
        for named, rank, form in _SERIES_NAMES
        if named == series and form.fullmatch(_name(header))
    ]
    return headers[min(ranked)[2]] if ranked else None


def series_mentioned(title: str) -> str | None:
    """The one series that the name of a file or sheet speaks of. "Confirmed deaths" are deaths."""
    words = [word for word in re.split(r"[\W_\d]+", title) if key(word) != "confirmed"]
    found = set(filter(None, map(series_called, words)))
    if not found and "confirmed" in key(title):
        return "cases"
    return found.pop() if len(found) == 1 else None


def split_series(header: str) -> tuple[str, str] | None:
    """The label of a series and the place, from such as "Total deaths, Guinea" or "Mali_cases"."""
    gaps = list(re.finditer(r"[\s_:,.(-]+", header[:200]))
    cuts = [(header[: gap.start()], header[gap.end() :].rstrip(")")) for gap in gaps]
    for label, place in [*reversed(cuts), *((after, before) for before, after in cuts)]:
        if place and series_called(label):
            return label, place
    return None


def says_cumulative(label: str) -> bool | None:
    """None if the label does not say."""
    name = key(label)
    if re.search("cumul|^cum|cum$|todate", name):
        return True
    if re.search(_NEW, name):
        return False
    return True if re.search("total", name) else None


def _name(header: str) -> str:
    """Without a unit in brackets, as in "Date (dd/mm/yyyy)" or "Deaths (n)"."""
    return key(re.sub(r"\((n|no\.?|count|people|[dmy/.-]+)\)$", "", header[:100].lower()))

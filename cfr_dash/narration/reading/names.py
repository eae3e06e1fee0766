"""Words for the reader's codes: the roles of columns, and the ways to group people."""

from cfr_dash.language import gettext, gettext_noop

ROLE_LABELS = {
    "counts": {
        "date": gettext_noop("Date, week or month"),
        "location": gettext_noop("Place"),
        "cases": gettext_noop("Cases"),
        "deaths": gettext_noop("Deaths"),
        "parent": gettext_noop("Larger area (province)"),
        "code": gettext_noop("Code of the place"),
        "population": gettext_noop("Population"),
        "stratum": gettext_noop("Parts to add up (age, sex)"),
        "year": gettext_noop("Year of the date"),
        "month": gettext_noop("Month of the date"),
        "series": gettext_noop("Says cases or deaths"),
        "value": gettext_noop("Number of cases or deaths"),
    },
    "line list": {
        "confirmed": gettext_noop("Date of the case"),
        "fallback": gettext_noop("Other date of the case"),
        "outcome": gettext_noop("Outcome"),
        "died": gettext_noop("Date of death"),
        "ended": gettext_noop("Date of any outcome"),
        "location": gettext_noop("Place or main group"),
        "parent": gettext_noop("Larger area (province)"),
        "place": gettext_noop("Place, as a further group"),
        "age": gettext_noop("Age"),
        "age-unit": gettext_noop("Unit of age"),
        "born": gettext_noop("Date of birth"),
        "sex": gettext_noop("Sex"),
        "by": gettext_noop("One more group"),
        "classification": gettext_noop("Classification"),
        "cause": gettext_noop("Cause of death"),
        "id": gettext_noop("Identifier"),
        "entered": gettext_noop("Date a death was entered"),
        "count": gettext_noop("Number of people"),
    },
}
"""By the kind of file, and then by role."""

_GROUPINGS = {
    "age": gettext_noop("age"),
    "sex": gettext_noop("sex"),
    "place": gettext_noop("place"),
    "classification": gettext_noop("classification"),
    "place of death": gettext_noop("place of death"),
}


def role_name(role: str, kind: str = "counts") -> str:
    """A role that only the other kind of file has is named as it is there."""
    labels = ROLE_LABELS["counts"] | ROLE_LABELS["line list"] | ROLE_LABELS[kind]
    return gettext(labels[role])


def grouping_name(name: str) -> str:
    """A grouping of the user's own is named by its header, which stays as it is."""
    return gettext(_GROUPINGS[name]) if name in _GROUPINGS else name

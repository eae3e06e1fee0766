"""The result of `groups`, and the reading that it needs."""

import pandas as pd

from cfr_dash import formatting
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.risk.of_counts import divided_into, strata_of
from cfr_dash.analysis.risk.of_lists import divided_by, groupings_of
from cfr_dash.data.dataset import Dataset
from cfr_dash.data.reading.text import key
from cfr_dash.errors import InputError
from cfr_dash.language import gettext
from cfr_dash.library.data import Data, Progress, Source, dataset_of, load
from cfr_dash.library.options import Options, combined
from cfr_dash.library.results import Tell, summarised_place
from cfr_dash.narration import risk_groups
from cfr_dash.narration.basis import delay_remark
from cfr_dash.parsing import quoted

_USUAL_GROUPINGS = ("age", "sex", "place", "classification")


def load_for_groups(source: Source, options: Options, progress: Progress | None = None) -> Data:
    """A line list keeps an unusual column only if it is told to. A table of counts is not told."""
    wanted = options["by"].strip()
    if wanted.lower() in _USUAL_GROUPINGS:
        return load(source, options, progress)
    try:
        data = load(source, combined(options, {"column": {"by": wanted}}), progress)
    except InputError:
        data = load(source, options, progress)
        if dataset_of(data).is_line_list:
            raise
        return data
    return data if dataset_of(data).is_line_list else load(source, options, progress)


def groups_table(dataset: Dataset, options: Options, tell: Tell) -> pd.DataFrame:
    place = summarised_place(dataset, options)
    wanted = options["by"].strip()
    if dataset.is_line_list:
        return _of_a_list(place, wanted, tell, has_location=bool(options.get("location")))
    return _of_counts(place, wanted, tell)


def _of_a_list(place: PlaceAnalysis, wanted: str, tell: Tell, has_location: bool) -> pd.DataFrame:
    groupings = {key(grouping.name): grouping for grouping in groupings_of(place)}
    if key(wanted) in groupings:
        tell(delay_remark(place))
        return divided_by(place, groupings[key(wanted)]).table
    if has_location and not groupings:
        raise InputError(
            gettext(
                "A line list's groups are not crossed with its places, since that could identify "
                "people. Leave out --location."
            )
        )
    if wanted.lower() in _USUAL_GROUPINGS:
        raise InputError(
            gettext(
                "This list cannot be grouped by {name}. Name its column (--column {role}=HEADER).",
                name=quoted(wanted),
                role=wanted.lower(),
            )
        )
    raise InputError(
        gettext(
            "This list cannot be grouped by {name}. It is blank, or has too many values.",
            name=quoted(wanted),
        )
    )


def _of_counts(place: PlaceAnalysis, wanted: str, tell: Tell) -> pd.DataFrame:
    every_strata = {key(strata.name): strata for strata in strata_of(place)}
    if key(wanted) not in every_strata:
        names = [strata.name.replace(" ", "-") for strata in every_strata.values()]
        raise InputError(_not_divided(place, wanted, names))
    division = divided_into(place, every_strata[key(wanted)])
    if division.is_withheld:
        raise InputError(" ".join(risk_groups.remarks(division)))
    if division.table.empty:
        raise InputError(gettext("{place} has no cases on these dates.", place=place.name))
    (dates,) = risk_groups.dates_covered(place, [division])
    tell(gettext("{place}: {remark}", place=place.name, remark=dates))
    for remark in risk_groups.remarks(division):
        tell(remark)
    if division.table.adjusted.notna().any():
        tell(delay_remark(place))
    return division.table


def _not_divided(place: PlaceAnalysis, wanted: str, names: list[str]) -> str:
    has_places = len(place.dataset.places) > 1
    if key(wanted) == "place" and has_places:
        return gettext("For the places of a table of counts, use `cfr-dash places` (--span all).")
    sentences = [
        gettext(
            "The counts of {place} are not divided by {name}.",
            place=quoted(place.name),
            name=quoted(wanted),
        )
    ]
    if names:
        choices = formatting.alternatives(names)
        sentences.append(gettext("For --by, this file has {groupings}.", groupings=choices))
    else:
        sentences.append(gettext("They have no ages, sexes, classes of case or places of death."))
    sentences.append(
        gettext("To compare by any other column, use `cfr-dash places` (--column location=HEADER).")
    )
    return " ".join(sentences)

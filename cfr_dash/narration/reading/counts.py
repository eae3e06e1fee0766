"""Sentences about the columns and rows of tables of counts."""

from cfr_dash.data.reading.codes import Code
from cfr_dash.language import gettext_noop, ngettext_noop
from cfr_dash.narration.reading.examples import see_rows, see_values
from cfr_dash.narration.reading.template import (
    FLAG_FOR_EACH,
    Flags,
    Plural,
    Template,
    by_series,
)

_OTHER_PAIR = Flags("--column cases=HEADER --column deaths=HEADER")
_FILTER = Flags("--where HEADER=VALUE")
_FILTER_OR_ADD = Flags(
    "--where HEADER=VALUE",
    "--column stratum=HEADER",
    gettext_noop(
        "For that, add {flag} to the command. If they are different people, add {other_flag}."
    ),
)
_ALSO_HOLD_COUNTS = Plural(
    "labels",
    ngettext_noop(
        "This also holds cases or deaths, and is not added to the counts: {labels}.",
        "These also hold cases or deaths, and are not added to the counts: {labels}.",
    ),
)
_STRATA_ADDED = gettext_noop("Rows that differ by {headers} were added up, except for total rows.")
_CONFLICT = by_series(
    cases=gettext_noop("{place} has rows with different cases for {day}: {one} and {other}."),
    deaths=gettext_noop("{place} has rows with different deaths for {day}: {one} and {other}."),
)


_COLUMNS: dict[str, Template] = {
    Code.SERIES_BY_TITLE: Template(
        by_series(
            cases=gettext_noop("{title} was read as cases, because of its name."),
            deaths=gettext_noop("{title} was read as deaths, because of its name."),
        )
    ),
    Code.NO_SUCH_SERIES: Template(gettext_noop("No row has {wanted} in column {header}.")),
    Code.WHICH_SERIES: Template(
        gettext_noop(
            "Column {header} names several series, and it is not clear which are the cases "
            "and the deaths."
        ),
        see_values,
        gettext_noop("Choose the cases and the deaths."),
        flags=Flags("--column cases=NAME --column deaths=NAME"),
    ),
    Code.WHICH_VALUES: Template(
        gettext_noop("The numbers could be in any of the columns {headers}. Choose one."),
        flags=Flags("--column value=HEADER"),
    ),
    Code.ONE_SERIES_ONLY: Template(
        by_series(
            cases=gettext_noop("There are no cases here."),
            deaths=gettext_noop("There are no deaths here."),
        ),
        gettext_noop(
            "Give the file of cases and the file of deaths together, or both in one zip file."
        ),
    ),
    Code.COLUMNS_ADDED: Template(
        by_series(
            cases=gettext_noop("The cases are the sum of {labels}."),
            deaths=gettext_noop("The deaths are the sum of {labels}."),
        )
    ),
    Code.PARTS_WITHOUT_NUMBER: Template(
        by_series(
            cases=Plural(
                "count",
                ngettext_noop(
                    "The cases may be too few: of the parts that were added up, {count} has no "
                    "number.",
                    "The cases may be too few: of the parts that were added up, {count} have no "
                    "number.",
                ),
            ),
            deaths=Plural(
                "count",
                ngettext_noop(
                    "The deaths may be too few: of the parts that were added up, {count} has no "
                    "number.",
                    "The deaths may be too few: of the parts that were added up, {count} have "
                    "no number.",
                ),
            ),
        )
    ),
    Code.BLANKS_AS_ZEROS: Template(
        gettext_noop("{publisher} stores no zeros, so blank counts were read as 0."),
        shown={"publisher": str},
    ),
    Code.UNCHANGED_TOTALS: Template(
        gettext_noop("A blank beside an unchanged running total was read as 0.")
    ),
    Code.FILLED_FROM_TOTAL: Template(
        Plural(
            "count",
            ngettext_noop("{label} is blank in {count} row.", "{label} is blank in {count} rows."),
        ),
        gettext_noop("There it was calculated from {total}."),
    ),
    Code.OWN_TOTAL_DIFFERS: Template(
        gettext_noop(
            "{label} adds up to {added_up}, but {total} ends at {stated}. The new counts "
            "were read. To follow the running totals, choose those columns."
        ),
        flags=_OTHER_PAIR,
    ),
    Code.COUNTS_UNREAD: Template(_ALSO_HOLD_COUNTS),
    Code.OTHER_PAIRS: Template(
        gettext_noop("{read} were read."),
        _ALSO_HOLD_COUNTS,
        gettext_noop("To read another pair, choose it."),
        flags=_OTHER_PAIR,
    ),
    Code.SAME_EVERYWHERE: Template(
        gettext_noop(
            "{label} has the same numbers for every place. If those are for all places "
            "together, everybody counts many times: choose another column."
        )
    ),
    Code.FURTHER_DEATHS: Template(
        Plural(
            "count",
            ngettext_noop(
                "There is {count} death in {labels}, which is not added to {read}. If it is "
                "not among those, the rate is too low: choose the columns together.",
                "There are {count} deaths in {labels}, which are not added to {read}. If "
                "they are not among those, the rate is too low: choose the columns "
                "together.",
            ),
        ),
        flags=Flags('--column "deaths=HEADER + HEADER"'),
    ),
    Code.WHOSE_DEATHS: Template(
        gettext_noop(
            "{deaths} was set against {cases}. If those deaths also come from {others}, the "
            "rate is too high: choose that column as the cases."
        ),
        flags=Flags("--column cases=HEADER"),
    ),
    Code.BREAKDOWN_TOO_LARGE: Template(
        gettext_noop(
            "The table is too large to keep its counts by age, sex or kind of case, or to "
            "check them against its other columns."
        )
    ),
    Code.DEATHS_ABOVE_CASES: Template(
        gettext_noop(
            "There are more deaths ({deaths}) than cases ({cases}). Are the right columns "
            "read, and do they count the same people?"
        )
    ),
    Code.DEATHS_ABOVE_CASES_IN: Template(
        gettext_noop(
            "There are more deaths than cases in {names}, so no rate can be trusted there. "
            "Deaths may be counted where people died, and cases where they live."
        )
    ),
    Code.PLACES_WITHOUT_DEATHS: Template(
        gettext_noop(
            "There is no number of deaths for {names}, with {share} of the cases. Unless "
            "nobody died there, the rate of all places together is too low."
        )
    ),
}

_ROWS: dict[str, Template] = {
    Code.WHICH_ROWS: Template(
        gettext_noop("Rows of the same place and date differ in column {header}."),
        see_values,
        gettext_noop("Keep one of those, or add them up if they count different people."),
    ),
    Code.SEVERAL_DISEASES: Template(
        gettext_noop(
            "Column {header} names several diseases, and all were counted together. Keep "
            "the rows of one."
        ),
        flags=_FILTER,
    ),
    Code.STRATA_ADDED: Template(
        _STRATA_ADDED,
        gettext_noop("To keep them apart, choose that column as the place."),
        flags=Flags("--column location=HEADER"),
    ),
    Code.UNKNOWN_STRATA_ADDED: Template(
        _STRATA_ADDED,
        gettext_noop(
            "If the rows of column {header} count the same people, keep only one kind of them."
        ),
        flags=_FILTER_OR_ADD,
    ),
    Code.STRATA_EXCEED_TOTAL: Template(
        gettext_noop(
            "The rows that differ by {headers} add up to more than the file's own total "
            "rows, so some of them overlap. The total rows were read."
        )
    ),
    Code.CLASSES_ADDED: Template(
        gettext_noop(
            "The suspected and the confirmed cases in column {header} were added up. If the "
            "confirmed are among the suspected, they count twice: keep only one kind."
        ),
        flags=_FILTER_OR_ADD,
    ),
    Code.STRATUM_RELABELLED: Template(
        gettext_noop(
            "In {headers}, one running total stops just as another begins at its height. If "
            "a group has changed its label, its people count twice: give it one label "
            "throughout."
        )
    ),
    Code.AGES_OVERLAP: Template(
        gettext_noop(
            "The ages {bands} overlap, so they cannot be added up. Keep age groups that do not."
        ),
        flags=Flags("--where HEADER=VALUE", message=FLAG_FOR_EACH),
    ),
    Code.AGE_GROUPS_JOINED: Template(
        gettext_noop(
            "The age groups differ between cases and deaths, or between dates. They were joined "
            "into the finest bands that they share: {bands}."
        )
    ),
    Code.OLDER_BY_DIFFERENCE: Template(
        gettext_noop(
            "Only the ages {younger} are counted apart. All others are taken to be {older}, "
            "even if their age is not known."
        )
    ),
    Code.LIMIT_INSIDE_AGE_GROUP: Template(
        gettext_noop(
            "An age band cannot begin at {limit}, because the file does not divide the ages "
            "{group}."
        ),
        gettext_noop("Ages at which a band can begin in this file: {allowed}."),
    ),
    Code.NO_AGES_FOR_BANDS: Template(
        gettext_noop("The age bands were not used, because no ages in numbers were kept.")
    ),
    Code.REPEATS_MERGED: Template(
        gettext_noop("Rows that repeat a place and date, and agree, were merged.")
    ),
    Code.CONFLICT: Template(
        _CONFLICT,
        gettext_noop(
            "If one corrects the other, delete the wrong one. If they count different "
            "people, name a column that tells them apart."
        ),
        flags=Flags("--column stratum=HEADER"),
    ),
    Code.CONFLICTS_SET_ASIDE: Template(
        _CONFLICT,
        Plural(
            "count",
            ngettext_noop(
                "Such rows were left out: {count} row.", "Such rows were left out: {count} rows."
            ),
        ),
        see_rows,
        gettext_noop("Delete the wrong ones."),
    ),
}

TEMPLATES = _COLUMNS | _ROWS

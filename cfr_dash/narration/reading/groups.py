"""Sentences about the groups of a line list, and the privacy of small ones."""

from cfr_dash.data.reading.people.codes import ListCode
from cfr_dash.language import gettext_noop, ngettext_noop
from cfr_dash.narration.reading import facts
from cfr_dash.narration.reading.template import (
    Flags,
    Plural,
    Template,
)

TEMPLATES: dict[str, Template] = {
    ListCode.PLACES_TAKEN_FROM: Template(gettext_noop("The places are those of column {header}.")),
    ListCode.NESTED_PLACES: Template(
        gettext_noop("The places are those of column {header}. They lie within those of {headers}.")
    ),
    ListCode.IN_USUAL_PARENT: Template(
        Plural(
            "cases",
            ngettext_noop(
                "The larger area is blank or unusual for {cases} case. It is counted in the "
                "usual area of its place in column {header}.",
                "The larger area is blank or unusual for {cases} cases. Each is counted in the "
                "usual area of its place in column {header}.",
            ),
        )
    ),
    ListCode.NO_PLACE: Template(
        Plural(
            "cases",
            ngettext_noop(
                "No group: {cases} case, listed as {name}.",
                "No group: {cases} cases, listed as {name}.",
            ),
        )
    ),
    ListCode.PLACES_MERGED: Template(
        Plural(
            "places",
            ngettext_noop(
                "Counted under another name, as chosen: {places} place.",
                "Counted under another name, as chosen: {places} places.",
            ),
        )
    ),
    ListCode.AGES_FIT_NO_BAND: Template(
        Plural(
            "cases",
            ngettext_noop(
                "A range of ages that fits no one age group: {cases} case, listed as not stated.",
                "A range of ages that fits no one age group: {cases} cases, listed as not stated.",
            ),
        )
    ),
    ListCode.TOO_MANY_GROUPS: Template(
        gettext_noop("There are too many groups by {name} to keep: {groups}."),
        shown={"name": facts.as_grouping},
    ),
    ListCode.IDENTIFYING_GROUPS: Template(
        Plural(
            "groups",
            ngettext_noop(
                "The {groups} group by {name} is so small that it could identify people, so "
                "it was not kept.",
                "The {groups} groups by {name} are so small that they could identify "
                "people, so they were not kept.",
            ),
        ),
        gettext_noop("Everybody is still counted."),
        shown={"name": facts.as_grouping},
    ),
    ListCode.REMARKS_FOR_GROUPS: Template(
        Plural(
            "cases",
            ngettext_noop(
                "What looks like a remark or an address in place of a group by {name} was "
                "not kept: {cases} case, listed as not stated.",
                "What looks like a remark or an address in place of a group by {name} was "
                "not kept: {cases} cases, listed as not stated.",
            ),
        ),
        shown={"name": facts.as_grouping},
    ),
    ListCode.SMALL_GROUPS: Template(
        Plural(
            "fewest",
            ngettext_noop(
                "Some groups by {names} have under {fewest} person, who might be recognised.",
                "Some groups by {names} have under {fewest} people, who might be recognised.",
            ),
        ),
        gettext_noop("Before you share the results, you can fold those groups into one."),
        flags=Flags("--fold-small-groups"),
        shown={"names": facts.as_groupings},
    ),
    ListCode.GROUPS_FOLDED: Template(
        Plural(
            "fewest",
            ngettext_noop(
                "Groups by {names} of under {fewest} person were folded into {label}.",
                "Groups by {names} of under {fewest} people were folded into {label}.",
            ),
        ),
        gettext_noop("Where no other group would remain, none is kept."),
        shown={"names": facts.as_groupings},
    ),
}

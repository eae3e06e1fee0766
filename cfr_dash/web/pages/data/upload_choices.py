"""The upload form's controls, and the reading options that they stand for."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from dash import dcc, html

from cfr_dash.data.dataset import CASE_EVENTS, DEATH_EVENTS
from cfr_dash.data.reading import Preview, ReadOptions
from cfr_dash.estimators.delays.diseases import DISEASES, UNKNOWN
from cfr_dash.narration import words
from cfr_dash.parsing import parse_date
from cfr_dash.web.components import controls, widgets

ROLE_LABELS = {
    "counts": {
        "date": "Date, week or month",
        "year": "Year, if apart",
        "month": "Month, if apart from the day",
        "cases": "Cases",
        "deaths": "Deaths",
        "population": "Population",
        "series": "Says cases or deaths",
        "value": "Number, if one for both",
        "stratum": "Parts to add up",
    },
    "line list": {
        "confirmed": "Date of the case",
        "fallback": "Date if that is blank",
        "died": "Date of death",
        "ended": "Date of any outcome",
        "outcome": "Outcome",
        "cause": "Cause of death",
        "classification": "Classification",
        "id": "Identifier",
        "age": "Age",
        "age-unit": "Unit of age",
        "born": "Date of birth",
        "sex": "Sex",
        "place": "Place, as a further group",
        "by": "One more group",
        "entered": "Date a death was entered",
        "count": "Number of people",
    },
}
PLACE_LABEL = "Place or group"
_KINDS = {"counts": "Counts by date", "line list": "One row a person"}
_GUESS = {"": "Work it out"}
_RARE = {
    "date-order": ("Date order", _GUESS | {"dmy": "Day first: 31/01", "mdy": "Month first: 01/31"}),
    "cumulative": ("Numbers are", _GUESS | {"0": "New counts", "1": "Running totals"}),
    "period": (
        "2024-05 means",
        _GUESS | {"month": "A month", "iso-week": "An ISO week", "mmwr-week": "An MMWR week"},
    ),
    "decimal": ("Decimal mark", _GUESS | {".": "Point: 1,234.5", ",": "Comma: 1.234,5"}),
}
_MEANINGS = {
    "died": "Died",
    "recovered": "Recovered",
    "open": "Not known yet",
    "excluded": "Not a case",
}
_PLAIN_TEXTS = (
    "kind",
    "name",
    "date-order",
    "period",
    "decimal",
    "encoding",
    "disease",
    "cases-by",
    "deaths-by",
)
_OUTCOME = "outcome="


def read_options(fields: Mapping[str, str], saved: ReadOptions) -> ReadOptions:
    """`fields` holds what the user has changed, by the names of the form's controls."""
    changes: dict[str, Any] = {
        name.replace("-", "_"): fields[name].strip()[:120] or None
        for name in _PLAIN_TEXTS
        if name in fields
    }
    if "cumulative" in fields:
        changes["cumulative"] = {"0": False, "1": True}.get(fields["cumulative"])
    if fields.get("complete-to", "").strip():
        changes["complete_to"] = parse_date(fields["complete-to"])
    if "sheet" in fields:
        changes["sheets"] = tuple(filter(None, fields["sheet"].split("\n")))
    if fields.keys() & {"where-column", "where-value"}:
        filled = _filter_fields(saved) | dict(fields)
        header, values = filled["where-column"], filled["where-value"].split(";")
        changes["where"] = tuple((header, value) for value in values if header)
    roles = ["location", *ROLE_LABELS.get(fields.get("kind", ""), ())]
    chosen = {role: fields[role] for role in roles if role in fields}
    kept = {
        role: one for role, one in saved.columns.items() if not one or one not in chosen.values()
    }
    told = [
        (meaning, name.removeprefix(_OUTCOME))
        for name, meaning in fields.items()
        if name.startswith(_OUTCOME) and meaning
    ]
    return replace(
        saved, columns=kept | chosen, outcomes=(*saved.outcomes, *told), guess_group=True, **changes
    )


def _filter_fields(options: ReadOptions) -> dict[str, str]:
    header = options.where[0][0] if options.where else ""
    values = (value.strip() for one, value in options.where if one == header)
    return {"where-column": header, "where-value": "; ".join(values)}


class Choices:
    """The controls in groups. Whatever the reader's message asks about stands in the open."""

    def __init__(self, preview: Preview, options: ReadOptions) -> None:
        self._preview, self._options = preview, options
        self._headers = {"": "None"} | {header: header for header in preview.headers if header}
        self._asked = " ".join([preview.problem or "", *preview.doubts])
        self._rare = self._rare_controls()

    def questions(self) -> list[Any]:
        asked = [control for flag, control in self._rare if f"--{flag}" in self._asked]
        outcomes = self._outcomes() if "--outcome" in self._asked else []
        return [*outcomes, *[html.Div(asked, className="corrections")] * bool(asked)]

    def about(self) -> html.Div:
        preview, options = self._preview, self._options
        known = preview.dataset.source.disease if preview.dataset else None
        events = {"": "Not known"} | {name: name.capitalize() for name in CASE_EVENTS}
        fields = [
            _box("name", "Name of this data set", options.name or "", "The file's name"),
            _menu("disease", "Disease", DISEASES, options.disease or known or UNKNOWN),
            _menu(
                "cases-by", "Cases are dated by", events, options.cases_by or preview.cases_by or ""
            ),
        ]
        if preview.kind == "line list":
            fields.append(
                _box(
                    "complete-to", "Complete up to", str(options.complete_to or ""), "Its last date"
                )
            )
        else:
            events = {"": "Not known"} | {name: name.capitalize() for name in DEATH_EVENTS}
            fields.append(
                _menu("deaths-by", "Deaths are dated by", events, options.deaths_by or "")
            )
        return html.Div(fields, className="corrections")

    def folded(self) -> list[html.Details]:
        rare = [control for flag, control in self._rare if f"--{flag}" not in self._asked]
        groups = {
            "Columns": [self._columns()],
            "Outcomes": [] if "--outcome" in self._asked else self._outcomes(),
            "More options": [html.Div(rare, className="corrections")],
        }
        unsure = "--column" in self._asked or bool(
            self._preview.problem and "--" not in self._asked
        )
        return [
            html.Details([html.Summary(title), *contents], open=title == "Columns" and unsure)
            for title, contents in groups.items()
            if contents
        ]

    def _columns(self) -> html.Div:
        preview, options = self._preview, self._options
        also = {role: header for header, role in reversed(preview.also_read.items())}
        understood = {**also, **preview.columns, **options.columns}

        def menus(roles: Mapping[str, str]) -> list[html.Div]:
            return [
                _menu(role, label, self._headers, understood.get(role, ""))
                for role, label in roles.items()
            ]

        kind = options.kind or ("line list" if preview.kind == "line list" else "counts")
        kinds = dcc.RadioItems(
            id={"upload": "kind", "was": kind}, options=controls.options(_KINDS), value=kind
        )
        return html.Div(
            [
                html.Div(
                    kinds, **widgets.attributes(data_field="upload-kind", data_label="Kind of file")
                ),
                html.Div(menus(ROLE_LABELS["counts"]), className="only-counts"),
                html.Div(menus(ROLE_LABELS["line list"]), className="only-line-list"),
                *menus({"location": PLACE_LABEL}),
            ],
            className="corrections columns",
        )

    def _outcomes(self) -> list[html.Div]:
        menus = [
            _menu(
                _OUTCOME + one.text,
                f"“{one.text[:60]}”: {words.count(one.people, 'case')}",
                _MEANINGS if one.meaning else {"": "Choose what it means"} | _MEANINGS,
                one.meaning,
                f"outcome-{index}",
            )
            for index, one in enumerate(self._preview.outcomes)
        ]
        return [html.Div(menus, className="corrections")] * bool(menus)

    def _rare_controls(self) -> list[tuple[str, html.Div]]:
        """Each with the flag by which a message names it."""
        options, where = self._options, _filter_fields(self._options)
        cumulative = "" if options.cumulative is None else str(int(options.cumulative))
        values = {"date-order": options.date_order, "cumulative": cumulative}
        values |= {"period": options.period, "decimal": options.decimal}
        sheets = dcc.Dropdown(
            id={"upload": "sheet", "was": "\n".join(options.sheets)},
            options=list(self._preview.sheets),
            value=list(options.sheets),
            placeholder="Work it out",
            multi=True,
        )
        return [
            *((name, _menu(name, *menu, values[name] or "")) for name, menu in _RARE.items()),
            (
                "where",
                _menu("where-column", "Keep only rows where", self._headers, where["where-column"]),
            ),
            ("where", _box("where-value", "has the value", where["where-value"], "a; b; c")),
            ("encoding", _box("encoding", "Encoding", options.encoding or "", "Work it out")),
            *[("sheet", controls.field("upload-sheet", "Sheets to join", sheets))]
            * bool(self._preview.sheets),
        ]


def _menu(
    name: str, label: str, options: Mapping[str, str], value: str, field: str = ""
) -> html.Div:
    control = dcc.Dropdown(
        id={"upload": name, "was": value},
        options=controls.options({**options, value: options.get(value, value)}),
        value=value,
        clearable=False,
        searchable=len(options) > 12,
    )
    return controls.field(f"upload-{field or name}", label, control)


def _box(name: str, label: str, value: str, blank: str) -> html.Div:
    control = dcc.Input(id={"upload": name, "was": value}, value=value, placeholder=blank)
    return controls.field(f"upload-{name}", label, control)

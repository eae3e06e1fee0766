"""The places in view, in the order and the words that the chart and the table share."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from cfr_dash import formatting
from cfr_dash.analysis.places.rates import VERY_LIKELY, RatesByPlace, ThresholdBasis
from cfr_dash.estimators.remarks import Remark
from cfr_dash.language import gettext
from cfr_dash.narration import places as narration
from cfr_dash.narration.remarks import remark_sentence
from cfr_dash.web.charts import base
from cfr_dash.web.charts.base import Json
from cfr_dash.web.pages.compare.choices import CompareChoices


class Standing(IntEnum):
    """How a place stands to the threshold, in the order of the table."""

    VERY_LIKELY_ABOVE = auto()
    PERHAPS_ABOVE = auto()
    PROBABLY_BELOW = auto()
    NO_RATE = auto()


class Row(NamedTuple):
    """One place."""

    numbers: Any
    """Its row of `RatesByPlace.table`, as a named tuple whose `Index` is the position there."""
    name: str
    standing: Standing
    is_found: bool
    cases: str
    deaths: str
    crude: str
    rate: str
    interval: str
    chance: str
    note: str


@dataclass(frozen=True)
class View:
    """The model is fitted to all places. The choices only narrow what is shown."""

    rates: RatesByPlace
    choices: CompareChoices

    @cached_property
    def places(self) -> pd.DataFrame:
        """Those of the chosen level and continent, as rows of `rates.table`."""
        table = self.rates.table.iloc[1:]
        is_shown = ~table.is_sum
        if tier := self.choices.tier:
            # A place that lies in no area of that level stands for itself.
            is_shown = (table.depth == tier) | (is_shown & (table.depth < tier))
        if continent := self.choices.continent:
            places = self.rates.whole.dataset.places
            is_shown &= np.array([places[row].continent == continent for row in table.row])
        return table[is_shown]

    @cached_property
    def rows(self) -> list[Row]:
        """Those above the threshold first, and then from the highest rate."""
        by_rate = self.places.sort_values("estimate", ascending=False, kind="stable")
        return sorted(self._rows(by_rate), key=lambda row: row.standing)

    @cached_property
    def whole(self) -> Row:
        [row] = self._rows(self.rates.table.iloc[:1])
        is_own_threshold = self.rates.threshold.basis == ThresholdBasis.WHOLE
        return row._replace(chance="") if is_own_threshold else row

    @cached_property
    def answer(self) -> str:
        return narration.answer(self.rates, self.places)

    @cached_property
    def threshold(self) -> str:
        return narration.threshold_rate(self.rates)

    @property
    def wanted(self) -> str:
        """The text that is searched for. Empty without a search."""
        return (self.choices.find or "").strip().casefold()

    def label(self, standing: Standing) -> str:
        labels = {
            Standing.VERY_LIKELY_ABOVE: gettext("Very likely above {rate}", rate=self.threshold),
            Standing.PERHAPS_ABOVE: gettext("Perhaps above"),
            Standing.PROBABLY_BELOW: gettext("Probably below"),
            Standing.NO_RATE: gettext("No rate"),
        }
        return labels[standing]

    def pointing(self, rows: Sequence[Row]) -> Json:
        """The parts of a trace that answer to pointing at a place and to clicking on it."""
        return {
            # The second entry chooses among the page's links: an area opens its places.
            "customdata": [[row.name, int(row.numbers.is_sum)] for row in rows],
            "hovertext": [self._hover_text(row) for row in rows],
            "hoverinfo": "text",
        }

    def figure(self, traces: list[Json], notes: list[str], **layout: Any) -> Json:
        """Its title and caption say enough for the picture to stand alone."""
        whole = self.rates.whole
        title = gettext(
            "{whole}: case fatality rates against {threshold}, among {cases}",
            whole=self.choices.continent or whole.name,
            threshold=self.threshold,
            cases=narration.cases_of_the_period(self.rates),
        )
        likely = gettext(
            "Very likely means a chance of at least {chance}, and at least one death.",
            chance=formatting.exact_percent(VERY_LIKELY),
        )
        caption = [likely, *notes]
        if self.rates.same_ages:
            caption.insert(0, narration.age_mix_used(self.rates))
        if as_of := whole.query.selection.as_of:
            caption.append(gettext("As known on {date}.", date=formatting.day(as_of)))
        caption.append(base.credit(whole.dataset.source))
        summary = [self.answer, gettext("The table beneath has every place's numbers.")]
        return base.figure(
            traces, title, caption, " ".join(summary), hovermode="closest", dragmode=False, **layout
        )

    def _rows(self, table: pd.DataFrame) -> list[Row]:
        percent = narration.percent_for(self.rates)
        wanted = self.wanted
        rows = []
        place: Any
        for place in table.itertuples():
            standing = _standing(place)
            rate = interval = ""
            if standing != Standing.NO_RATE:
                rate = percent(place.estimate)
                interval = formatting.span(percent(place.lower), percent(place.upper))
            rows.append(
                Row(
                    numbers=place,
                    name=place.location,
                    standing=standing,
                    is_found=bool(wanted) and wanted in place.location.casefold(),
                    cases=_count(place.cases),
                    deaths=_count(place.deaths),
                    crude=percent(place.crude) if math.isfinite(place.crude) else "",
                    rate=rate,
                    interval=interval,
                    chance=narration.chance(place.above),
                    note=_note(place),
                )
            )
        return rows

    def _hover_text(self, row: Row) -> str:
        lines = [f"<b>{base.plain(row.name)}</b>"]
        if row.standing == Standing.NO_RATE:
            lines.append(gettext("No rate"))
        else:
            lines += [
                gettext("Robust rate {rate} ({interval})", rate=row.rate, interval=row.interval),
                gettext("Cases: {cases}. Deaths: {deaths}.", cases=row.cases, deaths=row.deaths),
                gettext("Chance above {rate}: {chance}", rate=self.threshold, chance=row.chance),
            ]
        if row.note:
            lines.append(f"<i>{row.note}</i>".replace(". ", ".<br>"))
        return "<br>".join(lines)


def _standing(place: Any) -> Standing:
    if math.isnan(place.estimate):
        return Standing.NO_RATE
    if place.is_above:
        return Standing.VERY_LIKELY_ABOVE
    return Standing.PERHAPS_ABOVE if place.above > 0.5 else Standing.PROBABLY_BELOW


def _count(number: float) -> str:
    return "" if math.isnan(number) else formatting.count(number)


def _note(place: Any) -> str:
    if pd.isna(place.last_report):
        return remark_sentence(place.note)
    since = formatting.day(place.last_report)
    if place.note == Remark.DEATHS_STOPPED:
        return gettext("No report of deaths since {date}.", date=since)
    if place.note == Remark.CASES_STOPPED:
        return gettext("No report of cases since {date}.", date=since)
    return gettext("No report since {date}.", date=since)

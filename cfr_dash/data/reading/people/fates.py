"""What became of each person, from the outcome and from which dates are filled in."""

from collections.abc import Mapping

import numpy as np

from cfr_dash.arrays import Integers, Mask
from cfr_dash.data.reading.findings import Wording
from cfr_dash.data.reading.people.roll import Roll
from cfr_dash.data.reading.table import Column, first_filled
from cfr_dash.data.reading.text import listed, listed_with_counts, plain
from cfr_dash.data.reading.values.dates import has_date, is_no_date
from cfr_dash.data.reading.values.outcomes import Outcome, is_other_cause, is_unknown, outcome_of
from cfr_dash.data.reading.vocabulary import date_kind, mentions
from cfr_dash.errors import InputError
from cfr_dash.parsing import quoted

_TOLD = {
    "died": Outcome.DIED,
    "recovered": Outcome.RECOVERED,
    "open": Outcome.OPEN,
    "excluded": Outcome.NOT_A_CASE,
}
_MEANINGS = {outcome: meaning for meaning, outcome in _TOLD.items()} | {
    Outcome.ALIVE: "open",
    Outcome.OTHER_CAUSE: "recovered",
}
_NEGLIGIBLE = 0.02
"""Outcomes that are not understood may raise the rate by this share of itself, unasked."""
_SURVIVORS_WITH_DATES = 0.3
_CONTRADICTED = 0.1
_MOST_WORDINGS = 40


def told_outcomes(roll: Roll) -> dict[str, Outcome]:
    """The user's meanings, by `spelling`."""
    return {spelling(text): _TOLD[meaning] for meaning, text in roll.context.options.outcomes}


def spelling(text: str) -> str:
    return " ".join(plain(text).split()).removesuffix(".0")


def has_death_date(roll: Roll) -> Mask:
    return roll.column("died").rows_where(lambda text: text != "1" and has_date(text))


def stated_outcomes(roll: Roll) -> Integers:
    """What the column of outcomes says, or else words in place of a date of death."""
    told, dated = told_outcomes(roll), has_death_date(roll)
    column, died = roll.column("outcome"), roll.column("died")
    answers = _answers(column, dated)
    # Beside true blanks, an unknown date may be that of a death.
    unknown_is_odd = "" in died.texts and not column.header

    def meaning(text: str) -> Outcome:
        outcome = told.get(spelling(text)) or outcome_of(text)
        return answers.get(outcome, outcome)

    def in_place_of_a_date(text: str) -> Outcome:
        if unknown_is_odd and is_unknown(text):
            return told.get(spelling(text), Outcome.NOT_UNDERSTOOD)
        if is_no_date(text) or (text != "1" and has_date(text)):
            return Outcome.BLANK
        outcome = told.get(spelling(text)) or outcome_of(text)
        return {Outcome.YES: Outcome.DIED, Outcome.NO: Outcome.ALIVE}.get(outcome, outcome)

    stated, written = column.mapped(meaning), died.mapped(in_place_of_a_date)
    instead = (stated <= Outcome.OPEN) & (written > stated)
    wordings = [
        Wording(text, people, _MEANINGS.get(read(text), ""))
        for one, rows, read in ((column, ~instead, meaning), (died, instead, in_place_of_a_date))
        for text, people in one.tally(roll.people * rows)
        if read(text) != Outcome.BLANK
    ]
    roll.findings.outcomes = list({one.text: one for one in wordings}.values())[:_MOST_WORDINGS]
    return np.where(instead, written, stated)


def _answers(column: Column, dated: Mask) -> Mapping[Outcome, Outcome]:
    """Yes means what the header asks, or else what the dates of death bear out."""
    yes, no = Outcome.NOT_UNDERSTOOD, Outcome.NOT_UNDERSTOOD
    said_yes = column.rows_where(lambda text: outcome_of(text) == Outcome.YES)
    # Where there is a code 2, the code 1 is as likely to mean cured as dead.
    if not any(text.isdecimal() and int(text[:9]) > 1 for text in column.texts):
        if mentions("survival", column.header):
            yes, no = Outcome.ALIVE, Outcome.DIED
        elif mentions("recovery", column.header):
            yes = Outcome.RECOVERED
        elif mentions("died", column.header) or (dated.any() and said_yes[dated].mean() > 0.9):
            yes, no = Outcome.DIED, Outcome.ALIVE
    return {Outcome.YES: yes, Outcome.NO: no}


def fates(roll: Roll, stated: Integers) -> Integers:
    """Each row's `Outcome`, from `BLANK` to `DIED`."""
    fate, dated = stated.copy(), has_death_date(roll)
    survived = np.isin(fate, (Outcome.ALIVE, Outcome.RECOVERED))
    if not _dates_every_outcome(roll, dated, fate):
        undecided = dated & (fate <= Outcome.OPEN)
        roll.report(
            dated & survived,
            "A date of death, but an outcome that says survived: {}, counted as alive.",
        )
        if "outcome" in roll.columns:
            roll.report(
                undecided,
                "A date of death, but a blank, open or unknown outcome: {}, counted as deaths.",
            )
        fate[undecided] = Outcome.DIED
        if roll.people[dated & survived].sum() > max(1, _CONTRADICTED * roll.people[dated].sum()):
            roll.findings.doubt(
                "Many with a date of death are alive by their outcome, and were counted so. If "
                "that column is out of date, leave it out (--column outcome=)."
            )
    _settle_unknown(roll, fate)
    fate[_recovered_by_date(roll, fate)] = Outcome.RECOVERED

    elsewhere = (fate == Outcome.DIED) & roll.column("cause").rows_where(is_other_cause)
    for rows, overrule in (
        (fate == Outcome.OTHER_CAUSE, "--outcome died=TEXT"),
        (elsewhere, "--column cause="),
    ):
        roll.report(
            rows,
            f"Died of another cause: {{}}, counted as cases but not as deaths. "
            f"To count those deaths: {overrule}.",
        )
    fate[elsewhere] = Outcome.OTHER_CAUSE
    if "outcome" in roll.columns:
        roll.report(fate == Outcome.BLANK, "Outcome blank: {}, counted as not known to have died.")
    return fate


def _dates_every_outcome(roll: Roll, dated: Mask, fate: Integers) -> bool:
    """Whether a column given as dates of death has the survivors' too."""
    header = roll.column("died").header
    others = (fate != Outcome.DIED) & (fate != Outcome.BLANK) & (fate != Outcome.OTHER_CAUSE)
    if date_kind(header) in ("died", "entered") or not (dated & others).any():
        return False
    return bool(dated[others].mean() >= _SURVIVORS_WITH_DATES)


def _settle_unknown(roll: Roll, fate: Integers) -> None:
    unknown = fate == Outcome.NOT_UNDERSTOOD
    if not unknown.any():
        return
    stated = roll.column("outcome")
    column = first_filled(stated, roll.column("died"), bool).select(unknown)
    if roll.people[unknown].sum() > _NEGLIGIBLE * roll.people[fate == Outcome.DIED].sum():
        if (undated := unknown & ~stated.rows_where(bool)).any():
            raise InputError(
                f"The {roll.column('died').cite_first(undated)} is not a date. Correct it, or say "
                f"what such words mean: {listed_with_counts(column.tally(roll.people[unknown]))} "
                "(--outcome died=TEXT, or recovered=, open= or excluded=)."
            )
        raise InputError(
            f"What do these outcomes in column {quoted(stated.header)} mean: "
            f"{listed_with_counts(column.tally(roll.people[unknown]))}? They could move the rate. "
            "Say so for each (--outcome died=TEXT, or recovered=, open= or excluded=)."
        )
    roll.report(
        unknown,
        f"Outcome not understood: {{}} ({listed(column.texts)}), too few to move the rate, and "
        "counted as not known to have died. To say what they mean: --outcome died=TEXT.",
    )
    fate[unknown] = Outcome.OPEN


def _recovered_by_date(roll: Roll, fate: Integers) -> Mask:
    """Being alive is not having recovered, but being alive and discharged is."""
    ended = roll.column("ended")
    dated = ended.rows_where(has_date)
    if mentions("recovery", ended.header) and not mentions("died", ended.header):
        return dated & (fate <= Outcome.ALIVE)
    return dated & (fate == Outcome.ALIVE) & mentions("discharge", ended.header)

"""What the words of a line list's outcomes and classifications mean: see `words/cells.toml`."""

import re
from enum import IntEnum

from cfr_dash.data.reading.text import is_placeholder, words_of
from cfr_dash.data.reading.word_lists import CELLS, pattern


class Outcome(IntEnum):
    """Of two entries for one person, the higher tells more."""

    BLANK = 0
    NOT_UNDERSTOOD = 1
    OPEN = 2
    """Still ill when the cell was last updated, or gone without a known end."""
    ALIVE = 3
    RECOVERED = 4
    OTHER_CAUSE = 5
    DIED = 6
    NOT_A_CASE = 7
    YES = 8
    NO = 9
    """These two answer a question that only the header asks."""


_WORDS = {name: pattern(words, r"\b") for name, words in CELLS["outcomes"].items()}
_CLASSES = {name: pattern(words, r"\b") for name, words in CELLS["classes"].items()}
_DENIED = {
    name: re.compile(f"{_WORDS['not'].pattern} (yet |a |un |encore )?{_WORDS[name].pattern}")
    for name in ("died", "recovered", "left", "alive")
}


def phrase_of(text: str) -> str:
    """Plain words with single spaces, and without a system's prefix."""
    phrase = " ".join(words_of(text.removesuffix(".0")))
    return re.sub(f"^{CELLS['prefix']} ", "", phrase)


def outcome_of(text: str) -> Outcome:
    phrase = phrase_of(text)
    if is_placeholder(text) or _WORDS["unknown"].fullmatch(phrase):
        return Outcome.BLANK
    for name, answer in (("yes", Outcome.YES), ("no", Outcome.NO)):
        if _WORDS[name].fullmatch(phrase):
            return answer
    said = {name for name, words in _WORDS.items() if words.search(phrase)}
    if denied := {name for name, words in _DENIED.items() if words.search(phrase)}:
        return _without(denied, said)
    if "died" in said or phrase.startswith("died"):
        if said & {"recovered", "alive", "not_a_case", "unknown"} or "?" in text:
            return Outcome.NOT_UNDERSTOOD
        return Outcome.OTHER_CAUSE if "other_cause" in said else Outcome.DIED
    if "not_a_case" in said and "recovered" not in said:
        # A survivor, too, is discharged once negative.
        return Outcome.NOT_UNDERSTOOD if "negati" in phrase else Outcome.NOT_A_CASE
    for name, outcome in (
        ("recovered", Outcome.RECOVERED),
        ("open", Outcome.OPEN),
        ("left", Outcome.RECOVERED),
        ("alive", Outcome.ALIVE),
        ("unknown", Outcome.BLANK),
    ):
        if name in said:
            return outcome
    return Outcome.NOT_UNDERSTOOD


def _without(denied: set[str], said: set[str]) -> Outcome:
    if denied == {"died"}:
        return Outcome.ALIVE
    # "Did not survive" denies a word for recovery, and is a death.
    return Outcome.OPEN if denied == {"left"} and "died" not in said else Outcome.NOT_UNDERSTOOD


def is_unknown(text: str) -> bool:
    return _WORDS["unknown"].fullmatch(phrase_of(text)) is not None


def is_not_a_case(text: str) -> bool:
    phrase = phrase_of(text)
    return bool(_WORDS["not_a_case"].search(phrase)) and class_of(text) not in (
        "confirmed",
        "probable",
    )


def is_other_cause(text: str) -> bool:
    """In a column of causes, or in one that asks whether the disease was the cause."""
    phrase = phrase_of(text)
    return bool(
        _WORDS["other_cause"].search(phrase)
        or re.fullmatch("other|autre|otra|outra|no|non", phrase)
    )


def class_of(text: str) -> str | None:
    """`confirmed`, `probable` or `suspected`, if a classification opens with one."""
    phrase = re.sub("^cas[eo]? ", "", phrase_of(text))
    return next((name for name, words in _CLASSES.items() if words.match(phrase)), None)

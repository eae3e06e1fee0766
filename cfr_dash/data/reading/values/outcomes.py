"""What the words in a line list's outcome column mean."""

import re
from enum import IntEnum

from cfr_dash.data.reading.text import is_placeholder, key


class Outcome(IntEnum):
    BLANK = 0
    DIED = 1
    SURVIVED = 2
    OPEN = 3
    """Still ill when the cell was last updated."""
    NOT_UNDERSTOOD = 4


_YES, _NO = "yes|y|true|t|1|si|s|sim|oui|ja", "no|n|false|f|0|nao|non|nein"
_WORDS = {
    Outcome.DIED: (
        "(died|dead|death|deceased)(in(hospital|community)|athome|onarrival)?|die|fatal|fatality"
        "|expired|fallecid[oa]|muert[oae]|defuncion|obito|morto|decedee?|deces|morte?"
        "|verstorben|gestorben|tot|decedut[oa]|overleden"
    ),
    Outcome.SURVIVED: (
        "recover(ed|y)?|alive|living|surviv(ed|or)|discharged?|released|cured|notdead"
        "|recuperad[oa]|viv[oa]|alta|cura|curad[oa]|guerie?|vivante?|genesen|guarit[oa]"
    ),
    Outcome.OPEN: (
        "active|ill|sick|open|ongoing|pending|stable|critical|isolated|admitted|inhospital|icu"
        "|hospitali[sz]ed|(in|under)treatment|transferred|losttofollowup|activ[oa]|internad[oa]"
    ),
}


def outcome_of(text: str, header: str) -> Outcome:
    """Yes means died, unless the header asks the opposite question."""
    if is_placeholder(text):
        return Outcome.BLANK
    word = key(text.removesuffix(".0"))
    inverted = re.search("surviv|alive|recover", key(header)) is not None
    if re.fullmatch(_YES, word):
        return Outcome.SURVIVED if inverted else Outcome.DIED
    if re.fullmatch(_NO, word):
        return Outcome.DIED if inverted else Outcome.SURVIVED
    meanings = (meaning for meaning, words in _WORDS.items() if re.fullmatch(words, word))
    return next(meanings, Outcome.NOT_UNDERSTOOD)

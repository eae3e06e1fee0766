"""The kinds of finding about line lists. Stored data holds their values."""

from enum import StrEnum, auto


class ListCode(StrEnum):
    @staticmethod
    def _generate_next_value_(name: str, start: int, count: int, last_values: list[str]) -> str:
        """The prefix keeps them apart from the codes of other tables."""
        return f"list_{name.lower()}"

    # The ledger
    NOT_CASES = auto()
    IMPOSSIBLE_DATE = auto()
    UNDATED = auto()
    NO_PEOPLE = auto()
    BAD_COUNT = auto()
    ENTERED_TWICE = auto()
    FURTHER_ROWS = auto()

    # Rows and people
    JOINED = auto()
    ROWS_OF_SEVERAL = auto()
    MAY_BE_COUNTS = auto()
    NOT_A_COUNT = auto()
    COUNTS_LEFT_OUT = auto()
    TOO_MANY_PEOPLE = auto()
    STATUS_REPORTS = auto()
    CODED_CLASSES = auto()
    CLASSES_LEFT_OUT = auto()
    ROWS_JOINED = auto()
    REPEATS_MERGED = auto()
    SHARED_IDS = auto()
    ROUNDED_IDS = auto()

    # Dates
    DATED_BY = auto()
    DATE_STANDS_IN = auto()
    DATED_BY_OUTCOME = auto()
    ONLY_DEAD_UNDATED = auto()
    NOT_A_DATE = auto()
    NO_DATES = auto()
    FIRST_IMPOSSIBLE_DATE = auto()
    MANY_IMPOSSIBLE_DATES = auto()
    CASES_LOST = auto()
    LOSSES_MOVE_RATE = auto()
    EARLY_DEATHS = auto()
    DEATHS_ON_CASE_DATES = auto()
    DEATHS_SHARED_OUT = auto()

    # Outcomes
    WHICH_OUTCOMES = auto()
    UNKNOWN_OUTCOMES = auto()
    FEW_UNKNOWN_OUTCOMES = auto()
    WORDS_FOR_DEATH_DATES = auto()
    OUTCOMES_INFERRED = auto()
    EVERY_OTHER_OUTCOME = auto()
    YES_TAKEN_FOR_DEATH = auto()
    BLANK_OUTCOMES = auto()
    DATED_BUT_OPEN = auto()
    DATED_BUT_ALIVE = auto()
    MANY_DATED_BUT_ALIVE = auto()
    DATES_ANY_OUTCOME = auto()
    MAY_DATE_ANY_OUTCOME = auto()
    OTHER_CAUSE = auto()
    OTHER_CAUSE_IN_COLUMN = auto()
    OUTCOMES_FOUND = auto()
    FURTHER_DEATHS = auto()
    MAY_DATE_DEATHS = auto()
    NOBODY_DIED = auto()
    EVERYBODY_DIED = auto()

    # Places and groups
    PLACES_TAKEN_FROM = auto()
    NESTED_PLACES = auto()
    IN_USUAL_PARENT = auto()
    NO_PLACE = auto()
    PLACES_MERGED = auto()
    AGES_FIT_NO_BAND = auto()
    TOO_MANY_GROUPS = auto()
    IDENTIFYING_GROUPS = auto()
    REMARKS_FOR_GROUPS = auto()
    SMALL_GROUPS = auto()
    GROUPS_FOLDED = auto()

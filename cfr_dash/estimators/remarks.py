"""Why a day has no estimate, or what to bear in mind about the one that it has."""

from enum import StrEnum


class Remark(StrEnum):
    """A code, which `narration.remarks` puts into words.

    Its value is what the library's `note` and the CSV column of that name have always held. Scripts
    may match it, so it is never reworded or translated. Stored results hold the code's name.
    """

    CASES_UNREPORTED = "cases were not reported"
    DEATHS_UNREPORTED = "deaths were not reported"
    NO_CASES = "there are no cases to compare deaths with"
    TOO_MANY_DEATHS = "deaths exceed the cases that could explain them"
    PROVISIONAL = "provisional, since many of these cases' deaths are yet to come"
    INCOMPLETE_TOTALS = "the totals leave out earlier days that were not reported"
    NOT_FINAL = (
        "some of these cases have not had time to die or recover, so the rate may still rise"
    )
    DELAY_CONTRADICTED = "some deaths came sooner than the given delay allows"
    DELAY_MISFITS = (
        "the given delay does not fit the deaths seen so far, so the rate may be far off"
    )
    NONE_DUE = "the latest cases are too recent for any of their deaths to be due"
    DELAY_ASSUMED = "with no deaths to estimate the delay from, the band assumes the default delay"
    NO_RECOVERIES = "no recovery has been recorded"
    NO_DEATHS = "there has been no death"
    RATE_ABOVE_ONE = "more deaths are predicted than there are cases"
    NEEDS_DAY_ZERO = "this method needs a delay that allows death on the day of confirmation"
    NO_DAY_ZERO_DEATH = "no case confirmed at least 45 days earlier died on its day of confirmation"
    NO_DAY_ZERO_DEATH_BY_T_BACK = (
        "no case confirmed at least t_back days earlier died on its day of confirmation"
    )
    EMPTY_BAND = "with no deaths yet, this method's band has no width"
    DELAY_UNKNOWN = "too few cases have been followed for long enough to estimate the delay"
    DELAY_UNSETTLED = "the longest delays may not have been seen yet, so the rate may read low"
    ONLY_AN_UPPER_LIMIT = "there are no deaths to judge by, so this is only an upper limit"
    OUTSIDE_PHASE = "this day is outside the chosen growth phase"
    NO_GROWTH_RATE = "there are too few days with cases to measure growth"
    NOT_GROWING = "cases are not growing"
    UNCLEAR_GROWTH = "cases are not clearly growing"
    NOT_EXPONENTIAL = "cases do not follow an exponential curve"
    NOT_SUSTAINED = "growth at this pace does not account for the cases so far"
    FEW_OWN_CASES = "with so few cases, this rate rests on other places and on earlier weeks"
    STOPPED = "this place has stopped reporting"
    DEATHS_STOPPED = "this place has stopped reporting deaths"
    CASES_STOPPED = "this place has stopped reporting cases"
    NO_DEATH_AMONG_MANY = "so many cases without any death may mean that deaths go unreported"
    SOME_DEATHS_UNREPORTED = "some of its places did not report deaths, so this rate is too low"
    LOPSIDED_LEFT_OUT = "places that reported only cases or only deaths are left out of this sum"
    POPULATION_UNKNOWN = "the population is not known"
    LEFT_OUT = "deaths exceed the fitted cases, so this place was left out of the fit"
    MOSTLY_BORROWED = "with so few cases, this rate is almost wholly borrowed from other places"
    TOO_LITTLE_TO_BORROW = (
        "the robust rate needs at least 5 places with cases, and 5 deaths among them"
    )
    TOO_LITTLE_TO_DECONVOLVE = (
        "deconvolution needs at least 5 deaths, over at least 3 weeks of reports"
    )
    NOT_CONVERGED = "the deconvolution did not settle; the delay may not suit these counts"
    TOO_FEW_DAYS = "there are too few days of cases and deaths to fit a rate"
    TOO_LONG = "the series is too long for the fused lasso"
    UNSOLVED = "the fused lasso cannot be solved quickly with so small a penalty"
    NEGATIVE_RATE = "the fitted rate is below zero"
    MORE_DEATHS_THAN_CASES = "there are more deaths than cases, so some cases must be missing"
    NOT_KNOWN_THEN = "the deaths have no dates, so what was known on this day cannot be told"
    INTERPOLATED = "in so long a series, this day lies between two that were computed"
    NOT_ASKED = "this day was not asked for"
    MID_EPIDEMIC = (
        "the series starts mid-epidemic, so early deaths stem from cases that it never saw"
    )
    NEEDS_LINE_LIST = "it needs a line list: daily totals do not say whose deaths they are"
    NEEDS_AGES = "it needs this place's cases and deaths by age"
    TOO_FEW_DEATHS_BY_AGE = "too few deaths have a stated age to tell the risk at each age"
    AGES_UNKNOWN = "too many of these cases have no stated age"
    DEATHS_UNDATED = "it needs dates of death, and this list has none"
    NOT_ENTERED = "too few of these days' counts have been entered yet"
    STILL_ENTERED = "these days' counts are still being entered"
    RECOVERIES_UNDATED = "it needs dates of recovery, and many are missing"
    RECOVERIES_UNRECORDED = (
        "many old cases are still open, so recoveries seem to go unrecorded and this reads high"
    )
    UNDATED_CASES = "the running totals began before the series, so their cases have no dates"
    PER_INFECTION = "this is a rate per infection, under the assumed under-reporting"
    AGGREGATE = "the robust model compares single places, and this is a group of them"
    TOO_LARGE = "with this many places, the robust rate needs a shorter range of dates"
    NEEDS_POPULATIONS = "the robust rate needs populations, and this data has none"
    TOO_FEW_PLACES = "the robust rate needs at least 5 places with a population, cases and deaths"
    TOO_FEW_DEATHS_IN_ALL = "the robust rate needs at least 5 deaths in all places together"
    UNDERREPORTING_ASSUMED = "under-reporting is already assumed"
    IGNORES_DELAY = "this ignores the delay, so it reads too high"
    SHORT_GROWTH_PHASE = "the growth phase must cover at least 3 days of the known data"

"""Why a place's latest figures may mislead, in plain sentences."""

from collections.abc import Callable

from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.analysis.place.doubts import Doubt, doubts
from cfr_dash.estimators import BiasFlag
from cfr_dash.narration.words import count, day, percent, sentence, significant


def warnings(place: PlaceAnalysis) -> list[str]:
    found = (_SENTENCES[doubt](*facts) for doubt, *facts in doubts(place))
    return [*place.dataset.source.doubts, *found]


def _lagged_bias(flag: BiasFlag, factor: float) -> str:
    size = f"{significant(factor)} times" if factor >= 2 else f"{abs(factor - 1):.0%}"
    reads = f"the lagged ratio probably reads about {size}"
    return {
        BiasFlag.RISING: f"Cases have been rising fast: {reads} too high.",
        BiasFlag.FALLING: f"Cases have been falling fast: {reads} too low. "
        "Its drop need not mean a milder disease.",
        BiasFlag.LEVELLING: f"Cases are well down from a wave: {reads} too high. "
        "A jump now is likely to be a false alarm.",
    }[flag]


_SENTENCES: dict[Doubt, Callable[..., str]] = {
    Doubt.STALE: lambda when, reason: f"There is no rate after {day(when)}: {reason}.",
    Doubt.CAUTIONED: sentence,
    Doubt.LAGGED_BIAS: _lagged_bias,
    Doubt.BACKLOG: lambda when: (
        f"Deaths around {day(when)} are over five times those of any day in the month before. "
        "If that is a backlog, the lagged and convolutional ratios read too high."
    ),
    Doubt.POOR_FIT: lambda seen, expected: (
        "The deconvolution fits the last four weeks poorly: it expects "
        f"{count(expected, 'death')}, against {count(seen)} reported. See the Fit tab."
    ),
    Doubt.LESS_TESTING: lambda rate, when: (
        f"The rate was {percent(rate)} in {when:%b %Y}, when far more cases were confirmed. "
        "Less testing, rather than a worse disease, may explain the rise."
    ),
    Doubt.NAIVE_BIAS: lambda shortfall: (
        "Many cases are too recent for their outcome to be known: the naive rate probably "
        f"reads about {shortfall:.0%} too low."
    ),
    Doubt.FEW_DEATHS: lambda deaths: (
        f"The last four weeks had {count(deaths, 'death')}, so the recent rate is uncertain."
    ),
    Doubt.DEATHS_BLANK: lambda: (
        "Deaths are blank on many days, so cumulative rates may read too low."
    ),
    Doubt.CASES_BLANK: lambda: (
        "Cases are blank on many days, so cumulative rates may read too high."
    ),
    Doubt.LATER_DEATHS: lambda deaths: (
        f"Usable case counts end here. Later reports add {count(deaths, 'death')}."
    ),
}

"""A simulation and its errors, in words."""

from cfr_dash import formatting
from cfr_dash.analysis.lab.scenario import Scenario
from cfr_dash.analysis.lab.simulated_place import SimulatedPlace
from cfr_dash.analysis.methods.table import METHODS
from cfr_dash.arrays import Floats
from cfr_dash.language import gettext, ngettext
from cfr_dash.narration import captions
from cfr_dash.narration.summary import Figure
from cfr_dash.simulation.ages import Ages


def error_figure(place: SimulatedPlace, method: str) -> Figure:
    """A method's mean absolute error, in percentage points."""
    errors = place.error(method)
    if errors.size:
        # Rounded, so that an exact method shows 0 and not the error of the arithmetic.
        points = 100 * errors.mean().round(6)
        value = gettext("{points} points", points=formatting.significant(points))
    else:
        value = gettext("None")
    detail = ngettext(
        "mean error, over {count} day",
        "mean error, over {count} days",
        errors.size,
        count=formatting.count(errors.size),
    )
    return Figure(gettext(METHODS[method].label), value, detail)


def describe(scenario: Scenario, cases: Floats) -> str:
    """The scenario, for a caption."""
    sentences = [
        gettext("Cases: {count}.", count=formatting.count(cases.sum())),
        _true_rate(scenario),
        *_cause(scenario, cases.size),
        gettext("True delay: {delay}.", delay=captions.delay_name(scenario.true_delay)),
        _noise(scenario),
        gettext("Assumed delay: {delay}.", delay=captions.delay_name(scenario.assumed_delay)),
        ngettext(
            "Assumed lag: {count} day.",
            "Assumed lag: {count} days.",
            scenario.assumed_lag,
            count=formatting.count(scenario.assumed_lag),
        ),
    ]
    if scenario.assume_for_unbiased:
        sentences.append(gettext("The unbiased rates use the assumed delay."))
    else:
        sentences.append(gettext("The unbiased rates estimate the delay."))
    sentences.append(gettext("Simulated data."))
    return " ".join(sentences)


def _true_rate(scenario: Scenario) -> str:
    first = formatting.percent(scenario.rate)
    later = formatting.percent(scenario.later_rate)
    if scenario.risk == "constant":
        return gettext("True rate: {rate}.", rate=first)
    if scenario.risk == "step":
        return gettext(
            "True rate: {first}, then {later} after day {day}.",
            first=first,
            later=later,
            day=formatting.count(scenario.change_day),
        )
    if scenario.risk == "inverted":
        first, later = later, first
    return gettext("The true rate moves slowly from {first} to {later}.", first=first, later=later)


def _cause(scenario: Scenario, days: int) -> list[str]:
    if not scenario.by_age or scenario.risk == "constant":
        return []
    if Ages.behind(scenario.true_risk.daily(days)).run_out:
        return [gettext("The change is so large that older cases can explain only a part of it.")]
    return [
        gettext("The change comes from the share of old cases, whose risk is ten times as high.")
    ]


def _noise(scenario: Scenario) -> str:
    # A study always draws its deaths at random.
    if scenario.noise or scenario.tab == "study":
        return gettext("Random seed: {seed}.", seed=scenario.seed)
    return gettext("There is no noise.")

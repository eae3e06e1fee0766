"""How much the ratios owe to the chosen lag and delay (Goldwasser et al., figures 10 and 11)."""

from cfr_dash.analysis import fits
from cfr_dash.analysis.place import PlaceAnalysis
from cfr_dash.estimators import Delay, Estimate
from cfr_dash.estimators.widening import stretched

_LAGS = (7, 14, 21, 28, 35)
_STRETCHES = (0.5, 0.75, 1, 1.5, 2)


def across_lags(place: PlaceAnalysis) -> dict[str, Estimate]:
    return {f"Lag {lag}": place.varied(lag=lag).estimate("lagged") for lag in _LAGS}


def across_delays(place: PlaceAnalysis) -> dict[str, Estimate]:
    delay = place.query.delay
    # A table can hold any stretched delay, which a family's own limits might refuse.
    shape = Delay("table", tuple(delay.pmf[: delay.quantile(0.9999) + 1][:400].tolist()))
    means = (min(max(stretch * delay.mean, 1), 2 * shape.mean + 1, 365) for stretch in _STRETCHES)
    return {
        f"Mean {mean:.1f}": place.varied(delay=stretched(shape, mean), wide_bands=False).estimate(
            "convolutional"
        )
        for mean in means
    }


def delay_advice(place: PlaceAnalysis) -> tuple[str, Delay | None]:
    found = fits.suggested_delay(place.cases, place.deaths)
    if isinstance(found, str):
        return f"These counts cannot tell the delay. {found}", None
    mean, sd = found.delay.parameters
    return (
        f"The dates in this data fit best with a gamma delay of mean {mean:g} days and SD {sd:g}. "
        f"Means from {found.lowest_mean:.0f} to {found.highest_mean:.0f} days are plausible, if "
        "the rate did not itself rise and fall with each wave."
    ), found.delay

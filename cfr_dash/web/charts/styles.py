"""The name and look that an estimate has in every chart."""

from dataclasses import dataclass, replace

from cfr_dash.analysis.methods.table import METHODS
from cfr_dash.analysis.place.analysis import PlaceAnalysis
from cfr_dash.estimators import Estimate
from cfr_dash.language import gettext

# Colours follow Okabe and Ito's, which colour-blind readers can tell apart.
LOOKS = {
    "deconvolution": ("#0072b2", "solid"),
    "age-standardised": ("#8a5a00", "14px,2px"),
    "convolutional": ("#b0568f", "9px,3px"),
    "lagged": ("#d55e00", "5px,3px"),
    "robust-smooth": ("#00875f", "2px,2px"),
    "robust": ("#4b2e91", "6px,2px,2px,2px"),
    "fused-lasso": ("#c28500", "9px,3px,2px,3px"),
    "deconvolution-cumulative": ("#0072b2", "solid"),
    "unbiased": ("#4b2e91", "14px,2px"),
    "unbiased-classic": ("#c28500", "9px,3px,2px,3px"),
    "garske": ("#b0568f", "5px,2px"),
    "naive": ("#555555", "9px,4px"),
    "growth": ("#d55e00", "2px,2px"),
    "outbreak": ("#14568c", "solid"),
    "resolved": ("#8a5a00", "6px,2px,2px,2px"),
    "ghani": ("#00875f", "6px,3px"),
}
"""Each method's colour and dash pattern."""
SERIES = (
    ("#0072b2", "solid"),
    ("#d55e00", "6px,3px"),
    ("#009e73", "2px,2px"),
    ("#b0568f", "9px,3px,2px,3px"),
    ("#1c2733", "14px,3px"),
    ("#c28500", "2px,6px"),
    ("#3d9fd6", "6px,2px,2px,2px,2px,2px"),
    ("#7a7a7a", "4px,7px"),
)
"""The same for each of several places or groups."""


@dataclass(frozen=True)
class Curve:
    label: str
    colour: str
    dash: str
    estimate: Estimate

    def __getitem__(self, days: slice) -> "Curve":
        return replace(self, estimate=self.estimate[days])


def curve_of(place: PlaceAnalysis, name: str, *, plain: bool = False) -> Curve:
    method = METHODS[name]
    label = gettext(method.plain) if plain else gettext(method.label)
    if place.settings.underreporting and "underreporting" in method.reads:
        label = gettext("{method}, per infection", method=label)
    return Curve(label, *LOOKS[name], place.estimates[name])

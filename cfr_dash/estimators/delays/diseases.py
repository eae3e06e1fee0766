"""What is known beforehand of the delay to death. It belongs to a disease and a start event."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class DelayPrior:
    mean: float
    """In days."""
    doubt: float
    """The scale of the log of that mean: how much it differs from one outbreak to the next."""
    source: str
    may_be_dead_already: bool = False
    """Many people are reported only once they have died, or die as they are admitted."""


UNKNOWN = "unknown"
COVID = "covid-19"
DISEASES = {
    COVID: "COVID-19",
    "ebola": "Ebola",
    "marburg": "Marburg",
    "mers": "MERS",
    "sars": "SARS",
    "lassa": "Lassa fever",
    "nipah": "Nipah",
    UNKNOWN: "Unknown or other",
}
# But for COVID-19's, as the databases of the R packages epiparameter and epireview give them.
_PUBLISHED = {
    (COVID, "onset"): (13.6, "Abdollahi et al. 2020"),
    (COVID, "report"): (11.3, "Alvarez et al., Argentina"),
    (COVID, "admission"): (20, "Goldwasser et al., United States"),
    ("ebola", "onset"): (8.9, "Faye et al. 2015"),
    ("ebola", "report"): (3.5, "WHO Ebola Response Team 2015"),
    ("ebola", "admission"): (4.3, "WHO Ebola Response Team 2015"),
    ("marburg", "onset"): (9, "Knust et al. 2015"),
    ("mers", "onset"): (14.6, "Mizumoto et al. 2015"),
    ("sars", "onset"): (23.7, "Leung et al. 2004"),
    ("sars", "admission"): (17, "McBryde et al. 2006"),
    ("lassa", "onset"): (13.8, "Akhmetzhanov et al. 2019"),
    ("nipah", "onset"): (7, "Hossain et al. 2008"),
}
_DOUBT, _DOUBT_OF_ANOTHER_EVENT = 0.3, 0.5
_OF_ANY_DISEASE = DelayPrior(10, 0.7, "")
_SHARE_LEFT = {None: 0.8, "report": 0.55, "admission": 0.55}
"""Of the delay from onset, by the time of a later event. None may be any of them."""


def delay_prior(disease: str, event: str | None) -> DelayPrior:
    later = event != "onset"
    if disease == UNKNOWN:
        return replace(_OF_ANY_DISEASE, may_be_dead_already=later)
    if event and (disease, event) in _PUBLISHED:
        mean, source = _PUBLISHED[disease, event]
        return DelayPrior(mean, _DOUBT, source, later)
    mean, source = _PUBLISHED[disease, "onset"]
    source = f"{source}, shortened from the {mean:g} days after onset"
    return DelayPrior(_SHARE_LEFT[event] * mean, _DOUBT_OF_ANOTHER_EVENT, source, later)

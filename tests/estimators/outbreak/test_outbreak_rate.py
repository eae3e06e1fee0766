import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from benchmarks.validation import outbreaks as validation
from cfr_dash.estimators import Delay
from cfr_dash.estimators.delays.diseases import DISEASES, delay_prior
from cfr_dash.estimators.outbreak.candidates import REACH, Candidates
from cfr_dash.estimators.outbreak.evidence import Outbreak
from cfr_dash.estimators.outbreak.rates import Entry, Posterior

EBOLA = Candidates.under(delay_prior("ebola", "onset"))


def latest(outbreak, candidates=EBOLA, entry=None):
    return Posterior.of(outbreak, np.array([outbreak.cases.size - 1]), candidates, entry)


def listed(cases, deaths):
    """`deaths` are (day of the case, delay, how many)."""
    by_delay = np.zeros((len(cases), 60))
    for day, delay, count in deaths:
        by_delay[day, delay] += count
    return Outbreak(np.array(cases, dtype=float), by_delay)


@pytest.mark.parametrize(("cases", "dead"), [(52, 28), (20, 1), (400, 380), (1e6, 900)])
@pytest.mark.parametrize("is_list", [False, True])
def test_long_after_the_last_case_it_is_a_beta_posterior(cases, dead, is_list):
    outbreak = listed([cases, *[0] * 300], [(0, 9, dead)])
    if not is_list:
        outbreak = Outbreak(outbreak.cases, dead * (np.arange(301) == 9))
    estimate = latest(outbreak).estimate(0.95)
    expected = stats.beta.ppf([0.025, 0.975], dead + 0.7, cases - dead + 1)
    assert estimate.rate[0] == pytest.approx(dead / cases)
    assert [estimate.lower[0], estimate.upper[0]] == pytest.approx(expected, rel=0.02)


def test_under_one_delay_it_agrees_with_the_likelihood_person_by_person():
    pmf = np.diff(Delay("gamma", (9, 5)).cdf(REACH), prepend=0)
    outbreak = listed([3] * 25, [(day, 7, 1) for day in range(0, 18, 2)])
    alive, due = outbreak.cases - outbreak.deaths.sum(axis=1), np.cumsum(pmf)[24::-1]
    rates = np.linspace(1e-4, 1 - 1e-4, 4000)[:, None]
    weights = rates[:, 0] ** (9 - 0.3) * np.prod((1 - rates * due) ** alive, axis=1)
    to_come = (alive * rates * (1 - due) / (1 - rates * due)).sum(axis=1)
    low, middle, high = np.searchsorted(np.cumsum(weights / weights.sum()), [0.025, 0.5, 0.975])

    posterior = latest(outbreak, Candidates(np.tile(pmf + 1e-12, (40, 1)), np.full(40, 1 / 40)))
    estimate = posterior.estimate(0.95)
    assert [estimate.lower[0], estimate.upper[0]] == pytest.approx(rates[[low, high], 0], rel=0.02)
    assert posterior.expected_deaths[0] == pytest.approx(to_come[middle], rel=0.02)


def test_a_lists_own_delays_outweigh_a_wrong_preset():
    deaths = [(day, delay, 1) for day in range(30) for delay in (18, 26, 38)]
    weights = latest(listed([6] * 30 + [0] * 60, deaths)).weights[0].sum(axis=1)
    assert weights @ EBOLA.means == pytest.approx(27.3, rel=0.08)


def test_the_recovered_will_not_die():
    outbreak = listed([10] * 4, [(0, 2, 4)])
    known = Outbreak(outbreak.cases, outbreak.deaths, recovered=np.array([0, 0, 0, 36.0]))
    assert latest(outbreak).deaths_to_come(0.975)[0] > 20
    assert (latest(known).deaths_to_come(0.975)[0], latest(known).estimate(0.95).rate[0]) == (
        0,
        0.1,
    )


def test_deaths_that_wait_to_be_entered_are_allowed_for():
    """Half die after 8 days, and each death is entered 6 days later."""
    outbreak = listed([20] * 40, [(day, 8, 10) for day in range(40 - 14)])
    entry = Entry(Delay("fixed", (6,)), until=39)
    assert latest(outbreak, entry=entry).estimate(0.95).rate[0] == pytest.approx(0.5, abs=0.02)
    assert latest(outbreak).estimate(0.95).rate[0] < 0.44


@settings(max_examples=25)
@given(
    st.lists(st.tuples(st.integers(0, 50), st.integers(0, 20)), min_size=1, max_size=40),
    st.sampled_from(list(DISEASES)),
    st.sampled_from([None, "onset", "report", "admission"]),
)
def test_any_counts_have_an_answer_between_the_dead_and_all(days, disease, event):
    cases, deaths = np.array([(1, 0), *days], dtype=float).T
    posterior = latest(Outbreak(cases, deaths), Candidates.under(delay_prior(disease, event)))
    estimate, most = posterior.estimate(0.95), max(cases.sum() - deaths.sum(), 0)
    assert 0 <= estimate.lower[0] <= estimate.rate[0] <= estimate.upper[0] <= 1
    assert estimate.rate[0] >= min(deaths.sum() / cases.sum(), 1) - 1e-9
    assert 0 <= posterior.deaths_to_come(0.025)[0] <= posterior.deaths_to_come(0.975)[0] <= most


@pytest.mark.slow
def test_bands_cover_simulated_outbreaks():
    assert all(0.92 <= share <= 0.98 for share in validation.coverage("unknown", 600).values())


def test_real_outbreaks_meet_the_aims(reference_dir):
    means = validation.replays().groupby("form").mean(numeric_only=True)
    assert (means[["error", "width"]].to_numpy() <= [[0.08, 0.6], [0.1, 0.5]]).all()
    assert (means[["covered", "toll_covered"]].to_numpy() >= [0.9, 0.85]).all()

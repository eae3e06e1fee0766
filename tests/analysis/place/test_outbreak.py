import io
import json
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

from cfr_dash.analysis.counts.groups import with_total
from cfr_dash.analysis.methods.history import history
from cfr_dash.analysis.place.answer import answer_for
from cfr_dash.analysis.risk.of_lists import divided_by, groupings_of
from cfr_dash.cli import main
from cfr_dash.estimators import Delay
from cfr_dash.narration import cautions
from cfr_dash.narration.summary import FirstScreen
from cfr_dash.simulation.outbreak import demonstration_outbreak, outbreak_csv
from tests.data.files import read
from tests.samples import analysis_of, dataset_of


@pytest.fixture
def printed(capsys):
    def run(*arguments):
        assert main(list(map(str, arguments))) == 0
        out = capsys.readouterr().out
        return json.loads(out) if "json" in arguments else pd.read_csv(io.StringIO(out))

    return run


def test_the_first_case_has_an_answer():
    answer = FirstScreen(analysis_of(dataset_of([1], [0]))).answer
    assert answer.startswith("0 of 1 have died. Up to 1 death is expected.")


def test_default_dates_drop_no_case():
    cases = np.r_[np.full(30, 3), np.tile([0] * 19 + [1], 6)]
    assert analysis_of(dataset_of(cases, np.r_[0, cases[:-1] // 3])).shown == slice(0, 150)


def test_the_rate_makes_no_jump_as_an_outbreak_grows():
    cases = np.rint(20 * np.exp(0.04 * np.arange(90)))
    deaths = np.diff(np.rint(np.cumsum(0.1 * Delay("gamma", (9, 5)).convolve(cases))), prepend=0)
    data = dataset_of(cases + np.arange(90) % 2 * 9, deaths)
    days = np.flatnonzero((np.cumsum(deaths) > 70) & (np.cumsum(deaths) < 480))
    rates = [
        answer_for(
            analysis_of(data, f"disease=ebola&cases-by=report&as-of={data.date_of(day)}")
        ).cumulative
        for day in days
    ]
    assert np.abs(np.diff(np.log([rate.estimate for rate in rates]))).max() < 0.05


def test_the_history_ends_on_the_headline_and_knew_no_future():
    data = with_total(demonstration_outbreak())
    place = analysis_of(data)
    for day in (15, data.days - 1):
        then = answer_for(analysis_of(data, f"as-of={data.date_of(day)}")).cumulative
        assert history(place.inputs, place.shown, data.days).rate[day] == pytest.approx(
            then.estimate
        )


def test_a_list_that_is_complete_long_after_its_last_event_expects_no_more_deaths():
    data = demonstration_outbreak()
    answer = FirstScreen(analysis_of(data, f"as-of={data.end + timedelta(200)}")).answer
    assert answer.startswith("15 of 72 have died. No more deaths are expected.")


def test_a_record_of_late_entry_raises_the_estimate():
    days = np.datetime64("2024-03-01") + np.repeat(np.arange(40), 4)
    rows = [
        f"{day},{day + 5},{day + 12}" if n % 2 and day + 12 <= days[-1] else f"{day},,"
        for n, day in enumerate(days)
    ]
    text = "\n".join(["date_onset,date_died,date_death_reported", *rows])
    with_entries, without = (
        answer_for(analysis_of(read(text, columns=one))).cumulative for one in ({}, {"entered": ""})
    )
    assert with_entries.estimate == pytest.approx(0.5, abs=0.03)
    assert without.estimate < 0.43


def test_confirmed_and_probable_cases_can_be_seen_apart():
    data, people = with_total(demonstration_outbreak()), pd.read_csv(io.StringIO(outbreak_csv()))
    for label, some in people.groupby("classification"):
        answer = FirstScreen(analysis_of(data, f"location=Classed as {label}")).answer
        assert answer.startswith(f"{(some.outcome == 'died').sum()} of {len(some)} have died.")


def test_a_group_whose_cases_are_more_recent_is_not_taken_for_safer(printed, tmp_path):
    """Half of each group dies after 10 days."""
    days = np.datetime64("2024-03-01") + np.repeat(np.arange(40), 6)
    rows = [
        f"{day},{day + 10 if n % 2 and day + 10 <= days[-1] else ''},{n // 150}"
        for n, day in enumerate(days)
    ]
    (path := tmp_path / "waves.csv").write_text("\n".join(["date_onset,date_died,wave", *rows]))
    late = printed("groups", path, "--by", "wave").iloc[1]
    assert late.rr_upper < 0.6
    assert late.ar_lower < 1 < late.ar_upper


def test_rates_with_recoveries_against_r(printed, reference_dir):
    for row in pd.read_csv(reference_dir / "reference/outcomes_expected.csv").itertuples():
        given = reference_dir / f"reference/outcomes_{row.data}_input.csv", "--as-of", row.as_of
        last = printed("estimate", *given, "--method", "resolved,ghani").query("date == @row.as_of")
        expected = [
            getattr(row, method + end) for method in last.method for end in ("", "_lower", "_upper")
        ]
        assert last[["estimate", "lower", "upper"]].to_numpy().ravel() == pytest.approx(
            expected, abs=1e-6
        )
        outcomes = printed("summary", *given, "--format", "json")["outcomes"]
        assert [outcomes["best_case"], outcomes["worst_case"]] == pytest.approx(
            [row.naive, row.worst_case]
        )


def test_unrecorded_recoveries_are_warned_of(reference_dir):
    def warned(name, search=""):
        text = (reference_dir / f"reference/outcomes_{name}_input.csv").read_text()
        return "go unrecorded" in str(cautions.warnings(analysis_of(read(text), search)))

    assert (warned("h7n9"), warned("simulated"), warned("isiro")) == (True, False, False)


def test_groups_against_r(printed, reference_dir, tmp_path):
    korea = pd.read_csv(reference_dir / "outbreaks/korea_mers_line_list.csv")
    korea.assign(age=np.where(korea.age < 60, "0-59", "60+")).to_csv(
        tmp_path / "mers.csv", index=False
    )
    files = {
        "isiro": reference_dir / "outbreaks/isiro_ebola_line_list.csv",
        "mers": tmp_path / "mers.csv",
    }
    names = {"case_definition": "classification", "health_worker": "hcw"}
    reference = pd.read_csv(reference_dir / "reference/groups_expected.csv")
    for (data, variable), expected in reference.groupby(["data", "variable"]):
        found, numbers = (
            printed("groups", files[data], "--by", names.get(variable, variable)),
            expected.columns[3:],
        )
        np.testing.assert_allclose(found[numbers], expected[numbers], atol=1e-6)


def people(*rows, header="date_onset,outcome,date_outcome"):
    """Each row is a number of people, their day of onset, an outcome, and any later days."""

    def written(cell):
        return cell if isinstance(cell, str) else str(np.datetime64("2024-03-01") + cell)

    lines = (",".join(map(written, cells)) for count, *cells in rows for _ in range(count))
    return with_total(read("\n".join([header, *lines])))


def test_a_date_of_entry_is_no_date_of_death_beside_a_date_of_outcome():
    header = "date_onset,outcome,date_outcome,date_death_reported"
    data = people((3, 0, "died", 5, 25), (3, 1, "", "", ""), header=header)
    assert data.cohort_deaths.tolist() == [[0, 0, 5, 3]]
    assert data.death_entries.tolist() == [[0, 5, 20, 3]]


@pytest.mark.parametrize("first", [45, 55])
def test_the_cases_in_a_first_running_total_are_neither_new_nor_settled(first):
    rows = "".join(f"2024-03-0{day},{first + day // 2},15\n" for day in range(1, 6))
    rate = answer_for(analysis_of(read(f"date,total_cases,total_deaths\n{rows}"))).cumulative
    crude = 15 / (first + 2)
    assert rate.lower < crude < rate.estimate < 1.6 * crude < rate.upper


def test_the_rate_beside_an_outbreaks_totals_is_never_an_old_one():
    place = analysis_of(dataset_of(np.full(20, 25), np.r_[np.zeros(4), np.full(16, 20)]))
    assert answer_for(place).eventual_deaths.lower > 320
    assert answer_for(place).cumulative.estimate == pytest.approx(20 / 25, abs=0.02)


@pytest.mark.parametrize("still_open", [0, 2])
def test_only_open_cases_can_die_however_many_have(still_open):
    days = (
        [(25, day, "died", day + 6), (10, day, "recovered", day + 3), (still_open, day, "", "")]
        for day in range(14)
    )
    eventual = answer_for(
        analysis_of(people(*(row for rows in days for row in rows)))
    ).eventual_deaths
    assert 350 <= eventual.lower <= eventual.upper <= 350 + 14 * still_open


def test_one_dated_death_does_not_fix_the_delay():
    rows = [(1, day, outcome, "") for day in range(19) for outcome in ("died", "")]
    with_one, without = people(*rows, (1, 0, "died", 0)), people(*rows, (1, 0, "died", ""))
    assert (
        answer_for(analysis_of(with_one)).eventual_deaths
        == answer_for(analysis_of(without)).eventual_deaths
    )
    [warning] = cautions.warnings(analysis_of(without, "as-of=2024-03-10"))
    assert "what was known on this day cannot be told" in warning


def test_the_answer_says_so_if_it_counts_cases_from_before_the_start():
    data = people((4, 0, "died", 5), (6, 90, "recovered", 99))
    answer = FirstScreen(analysis_of(data, "start=2024-05-01")).answer
    assert answer.startswith("4 of 10 have died. This counts from the first case, on 1 Mar 2024.")


def test_zeros_after_the_last_case_and_death_are_believed():
    cases, deaths = np.zeros((2, 120))
    cases[:20], deaths[8:28] = 15, 5
    assert (
        "100 of 300 have died. No more"
        in FirstScreen(analysis_of(dataset_of(cases, deaths))).answer
    )


@pytest.mark.parametrize(
    ("header", "ages", "labels"),
    [
        ("age", ["2022-05-01", "1990-01-13"], ("0-4", "20-39")),
        ("age_months", ["59", "61"], ("0-4", "5-19")),
        ("age", ["3", "45", "50", "90+", ">80"], ("0-4", "40-59", "80+")),
        ("age", ["2.4E+01", "3.0E+00"], ("0-4", "20-39")),
        ("age", ["child", "adult"], ("adult", "child")),
        ("age", ["0-4", "80+", "80+"], ("0-4", "80+")),
    ],
)
def test_ages_in_any_form(header, ages, labels):
    data = people(*((1, 0, "died", age) for age in ages), header=f"date_onset,outcome,{header}")
    assert data.groupings[0].labels == labels


def test_a_ratio_has_no_band_of_no_width():
    place = analysis_of(
        people((2, 0, "died", "F"), (2, 1, "died", "M"), header="onset,outcome,sex")
    )
    assert divided_by(place, groupings_of(place)[0]).table.rr_lower.isna().all()

"""The functions of `cfr_dash` give what the commands print."""

import doctest
import io
import json
import subprocess
import sys
from datetime import date

import numpy as np
import pandas as pd
import pytest

import cfr_dash
from cfr_dash.cli import main
from cfr_dash.simulation.outbreak import outbreak_csv
from tests.samples import counts_csv

FUNCTIONS = ("read", "summary", "estimate", "counts", "groups", "places")


@pytest.fixture
def table(tmp_path):
    (path := tmp_path / "counts.csv").write_text(counts_csv())
    return path


@pytest.fixture
def people(tmp_path):
    (path := tmp_path / "people.csv").write_text(outbreak_csv().replace("sex", "ward"))
    return path


@pytest.fixture
def printed(capsys):
    def run(*arguments):
        assert main(list(map(str, arguments))) == 0
        return capsys.readouterr().out

    return run


def assert_same(frame, csv):
    expected = pd.read_csv(io.StringIO(csv))
    for name in {"date", "start", "end"} & set(expected):
        assert pd.api.types.is_datetime64_any_dtype(frame[name])
        frame = frame.assign(**{name: frame[name].dt.strftime("%Y-%m-%d")})
    for name in {"note", "parent"} & set(expected):
        expected[name] = expected[name].astype("string").fillna("")
    pd.testing.assert_frame_equal(frame, expected, check_dtype=False)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_examples_run(name):
    [example] = doctest.DocTestFinder().find(getattr(cfr_dash, name), globs={})
    outcome = doctest.DocTestRunner().run(example)
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


@pytest.mark.parametrize("form", [str, lambda path: [path], pd.read_csv, cfr_dash.read])
def test_any_source_gives_what_the_commands_print(table, printed, form):
    source = form(table)
    assert_same(cfr_dash.counts(source), printed("counts", table))
    assert_same(
        cfr_dash.estimate(source, ["garske", "lagged"], lag=7, wide_bands=True),
        printed("estimate", table, "--method=garske,lagged", "--lag=7", "--wide-bands"),
    )
    assert_same(cfr_dash.places(source, threshold=0.01), printed("places", table, "--threshold=1%"))
    assert cfr_dash.summary(source, location="Northmarch", level=0.9) == json.loads(
        printed("summary", table, "--location=Northmarch", "--level=0.9", "--format=json")
    )


def test_options_given_on_reading_hold_for_later_calls_unless_overruled(table, printed):
    data = cfr_dash.read(table, disease="ebola", where={"location": "Southmarch"})
    flags = table, "--method=garske", "--where=location=Southmarch"
    assert_same(cfr_dash.estimate(data, "garske"), printed("estimate", *flags, "--disease=ebola"))
    assert cfr_dash.summary(data, disease="cholera")["usual_rate"]["rate"] == 0.012
    assert set(cfr_dash.counts(data, where="location=Northmarch").location) == {"Northmarch"}


@pytest.mark.parametrize("by", ["age", "ward"])
@pytest.mark.parametrize("form", [str, pd.read_csv, cfr_dash.read])
def test_groups_are_those_of_the_command(people, printed, by, form):
    found = cfr_dash.groups(form(people), by, disease="ebola")
    assert_same(found, printed("groups", people, "--by", by, "--disease=ebola"))


@pytest.mark.parametrize(
    "as_of",
    [date(2021, 3, 1), pd.Timestamp("2021-03-01 15:30"), np.datetime64("2021-03-01T00:00")],
)
def test_dates_may_be_of_any_kind(table, as_of):
    assert cfr_dash.counts(table, as_of=as_of).date.max() == pd.Timestamp("2021-03-01")


def test_frames_in_the_shapes_that_pandas_leaves_them():
    days = pd.date_range("2024-01-01 23:30", periods=4, tz="Africa/Lagos")
    plain = pd.DataFrame({"new_cases": [1234.0, np.nan, 5, 7], "new_deaths": [1, 0, 2, 0]}, days)
    nullable = plain.astype("Int64").rename_axis("date").reset_index()
    grouped = plain.assign(district="Example").set_index("district", append=True)
    for frame in (plain, nullable, grouped.rename_axis(["date", "district"]), plain.iloc[::-1]):
        before = frame.copy()
        found = cfr_dash.counts(frame)
        assert found.date.tolist() == pd.date_range("2024-01-01", periods=4).tolist()
        np.testing.assert_array_equal(found.cases, plain.new_cases)
        pd.testing.assert_frame_equal(frame, before)


def test_later_filters_add_to_those_of_the_reading(people):
    rows = pd.read_csv(people).query("classification == 'Confirmed' and ward == 'Male'")
    data = cfr_dash.read(people, where={"classification": "Confirmed"})
    assert cfr_dash.counts(data, where={"ward": rows.ward.unique()}).cases.sum() == len(rows)


def test_numbers_keep_their_value():
    days = [date(2024, 1, day) for day in (1, 2, 3)]
    frame = pd.DataFrame({"new_cases": [1.234, 2.345, 987], "new_deaths": 0}, days)
    assert cfr_dash.counts(frame).cases.tolist() == [1.234, 2.345, 987]
    with pytest.raises(cfr_dash.InputError, match="decimal"):
        cfr_dash.counts(frame.assign(new_cases=["1.234", "2.345", "987"]))


def test_long_identifiers_are_not_rounded():
    identifiers = [4e15 + number for number in (1, 2, 3, 3)] + [np.nan]
    frame = pd.DataFrame({"id": identifiers, "date_onset": "2024-01-01", "outcome": "died"})
    assert cfr_dash.counts(frame).cases.sum() == 4


@pytest.mark.parametrize(
    "options", [{"cumulative": "no"}, {"whole": 1}, {"merge": {"A": None}}, {"as_of": pd.NaT}]
)
def test_a_value_of_the_wrong_type_is_refused(table, options):
    with pytest.raises(TypeError):
        cfr_dash.counts(table, **options)


def test_a_weeks_counts_stand_on_its_last_day():
    weeks = pd.period_range("2024-01-01", periods=3, freq="W")
    frame = pd.DataFrame({"new_cases": [9, 4, 6], "new_deaths": [1, 0, 1]}, weeks)
    assert cfr_dash.counts(frame).date.dt.day.tolist() == [7, 14, 21]


def test_a_doubt_about_the_reading_is_a_warning_and_a_note():
    days = pd.date_range("2024-01-01", periods=30)
    frame = pd.DataFrame({"new_cases": 2, "new_deaths": 9}, days)
    with pytest.warns(cfr_dash.DataWarning) as caught:
        found = cfr_dash.counts(frame)
    assert str(caught[0].message) in found.attrs["notes"]
    assert caught[0].filename == __file__


def test_bad_options_and_bad_data_name_their_cause(table):
    with pytest.raises(TypeError, match="Did you mean 'as_of'"):
        cfr_dash.summary(table, asof="2021-03-01")
    with pytest.raises(cfr_dash.InputError, match="level"):
        cfr_dash.summary(table, level=95)
    with pytest.raises(cfr_dash.InputError, match="disease"):
        cfr_dash.read(table, disease="gout")
    with pytest.raises(cfr_dash.InputError, match="No value"):
        cfr_dash.read(table, where={"location": []})
    with pytest.raises(TypeError, match="not a StringIO"):
        cfr_dash.read(io.StringIO(counts_csv()))
    with pytest.raises(cfr_dash.InputError):
        cfr_dash.read(pd.DataFrame())


def test_importing_and_help_load_no_numerical_library():
    script = (
        "import sys, contextlib, cfr_dash.cli\n"
        "with contextlib.suppress(SystemExit): cfr_dash.cli.main(['--help'])\n"
        "sys.exit(bool({'numpy', 'pandas', 'scipy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True).returncode == 0

import io
import json
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
import requests

from cfr_dash.analysis.catalog import Catalog
from cfr_dash.cli import main
from cfr_dash.data.sources.loader import Loader
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY
from cfr_dash.settings import Settings
from cfr_dash.web.pages import PAGES
from cfr_dash.web.visit import Visit
from tests.driving import free_port, running
from tests.samples import counts_csv

STUDY = "study --risk constant:0.02 --delay gamma:14,8"
PLACE_STUDY = f"{STUDY} --cases FILE --location Northmarch"


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return code, *capsys.readouterr()

    return run


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "counts.csv"
    path.write_text(counts_csv())
    return path


def test_counts_are_printed_as_read(cli, file):
    file.write_text("location,date,cases,deaths\n=1+1,2021-01-01,5,\n=1+1,2021-01-02,-2,1\n")
    expected = "location,date,cases,deaths\n'=1+1,2021-01-01,5,\n'=1+1,2021-01-02,-2,1\n"
    assert cli("counts", file)[:2] == (0, expected)


def test_estimate_covers_every_place_day_and_method(cli, file):
    code, out, _ = cli("estimate", file, "--method", "lagged", "--method", "naive")
    table = pd.read_csv(io.StringIO(out))
    assert code == 0
    assert ",".join(table.columns) == "location,date,method,estimate,lower,upper,note"
    assert len(table) == 2 * 120 * 2
    assert set(table[table.method == "lagged"].estimate.dropna()) == {0.02}
    assert table[table.method == "naive"].estimate.iloc[-1] == pytest.approx(
        96 * 20 / 110_000, rel=1e-14
    )
    assert table[table.estimate.isna()].note.notna().all()


def test_estimate_takes_the_range_and_the_as_of_date(cli, file):
    flags = "--method lagged --location southmarch --start 2021-03-01 --as-of 2021-03-02 --lag auto"
    _, out, err = cli("estimate", file, *flags.split())
    assert [line[:35] for line in out.splitlines()[1:]] == [
        "Southmarch,2021-03-01,lagged,0.02,0",
        "Southmarch,2021-03-02,lagged,0.02,0",
    ]
    assert "is 14 days" in err


def test_a_line_list_uses_its_own_delay_unless_one_is_given(cli, file):
    # Half of the deaths come at once, so the last cohort's 10 stand for 20 under its own delay.
    rows = [
        f"2021-01-{day},{f'2021-01-{day + delay}' if delay < 2 else ''},{group},{people}"
        for group in "AB"
        for day in range(11, 15)
        for delay, people in ((0, 10), (1, 10), (2, 980))
        if day + delay < 15 or delay == 2
    ]
    file.write_text("\n".join(["date_confirmed,date_died,group,count", *rows]))

    def last_rate(*flags):
        out = cli("estimate", file, "--method", "unbiased", "--location", "All groups", *flags)[1]
        return pd.read_csv(io.StringIO(out)).estimate.iloc[-1]

    assert last_rate() == pytest.approx(80 / 3990)
    assert last_rate("--delay", "table:1,3") == pytest.approx(100 / 3990)


def test_growth_deconvolution_and_ascertainment(cli, file):
    cases = 100 * np.exp(0.06 * np.arange(150))
    deaths = 0.02 * DEFAULT_DELAY.convolve(cases)
    dates = pd.date_range("2021-01-01", periods=150)
    pd.DataFrame({"date": dates, "new_cases": cases, "new_deaths": deaths}).to_csv(
        file, index=False, float_format="%.4f"
    )

    def last_rates(flags):
        _, out, err = cli("estimate", file, "--start", "2021-05-30", *flags.split())
        return pd.read_csv(io.StringIO(out)).set_index("method").estimate, err

    rates, err = last_rates(
        "--method growth,deconvolution,fused-lasso --penalty 100 --baseline 0.5%"
    )
    assert rates.tolist() == pytest.approx([0.02] * 3 + [0.25] * 3, rel=0.01)
    assert "rate of 0.060 a day" in err
    per_infection, _ = last_rates(
        "--method growth --underreporting --missed-weight 3 --found-weight 1"
    )
    assert per_infection["growth"] == pytest.approx(0.005, rel=0.01)


def test_robust_as_csv_and_json(cli, reference_dir):
    source = reference_dir / "reference" / "robust_rates_input.csv"
    flags = ["robust", source, "--date", "2022-06-21", "--window", 1, "--as-reported"]
    for lag, most in ((0, 2300), (14, 2230)):
        document = json.loads(cli(*flags, "--lag", lag, "--format", "json")[1])
        assert document["case_model"]["disparity"] <= most
    assert sum(document["death_model"]["masses"]) == pytest.approx(1)
    table = pd.read_csv(io.StringIO(cli(*flags)[1]))
    assert ",".join(table.columns[:11]) == (
        "location,population,cases,fitted_cases,deaths,fitted_deaths,raw_rate,estimate,lower,upper,cluster"
    )
    assert len(table) == 218
    assert table.estimate.tolist() == pytest.approx(
        [row["estimate"] for row in document["locations"]]
    )


def test_study_scores_each_method_on_each_day(cli):
    flags = "study --risk constant:0.1 --delay fixed:2 --days 5 --curve steady --replicates 60"
    code, out, _ = cli(*flags.split())
    table = pd.read_csv(io.StringIO(out))
    assert code == 0
    assert ",".join(table.columns) == "method,day,truth,bias,mse,coverage"
    assert table.day.tolist() == [0, 1, 2, 3, 4] * 4
    assert table.truth.tolist() == pytest.approx([0.1] * 20)
    bias = table.groupby("method").bias.apply(list)
    assert bias["naive"] == pytest.approx([-0.1, -0.1, -0.2 / 3, -0.05, -0.04], abs=0.002)
    assert bias["garske"] == pytest.approx([np.nan, np.nan, 0, 0, 0], abs=0.005, nan_ok=True)
    assert cli(*flags.split())[1] == out
    assert cli(*flags.split(), "--seed", 1)[1] != out


def test_study_gives_the_assumed_delay_to_the_methods(cli):
    # All die at once, where half were expected to.
    flags = "--risk constant:0.1 --delay fixed:0 --assumed-delay table:1,1 --days 1 --curve steady"

    def bias(*more):
        out = cli("study", *flags.split(), "--peak", 1e6, "--replicates", 5, *more)[1]
        return pd.read_csv(io.StringIO(out)).bias.tolist()

    assert bias() == pytest.approx([0, np.nan, 0.1, 0], abs=0.002, nan_ok=True)
    assert bias("--given-delay") == pytest.approx([0.1, 0.1, 0.1, 0], abs=0.002)


def test_study_starts_a_place_at_its_first_case_or_the_given_date(cli, file):
    flags = "--location Northmarch --risk step:1,0,2 --delay fixed:0 --days 4 --replicates 2"

    def truth(*more):
        out = cli("study", "--cases", file, *flags.split(), *more)[1]
        return pd.read_csv(io.StringIO(out)).truth[:4]

    np.testing.assert_array_equal(truth(), [1, 1, 1, 0.75])
    np.testing.assert_array_equal(truth("--start", "2021-01-09"), [np.nan, np.nan, 1, 0.5])


def test_study_tells_its_progress_apart_from_the_table(cli, monkeypatch):
    monkeypatch.setattr("cfr_dash.commands.PROGRESS_SECONDS", 0)
    _, out, err = cli(*f"{STUDY} --days 2 --replicates 60".split())
    assert err == "Simulated 50 of 60 replicates.\nSimulated 60 of 60 replicates.\n"
    assert len(out.splitlines()) == 9


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("estimate FILE", "--method"),
        ("estimate FILE --method best", "not one of"),
        ("estimate FILE --method naive --location Nortmarch", 'Did you mean "Northmarch"'),
        ("estimate FILE --method naive --delay gamma:3", "gamma:MEAN,SD"),
        ("estimate FILE --method naive --start 2022-01-01", "outside the data"),
        ("estimate FILE --method naive --level 95", "--level"),
        ("estimate FILE --method unbiased", "needs a line list"),
        ("robust FILE --date 2021-03-01", "at least 5 places"),
        (STUDY, "--days"),
        (f"{STUDY} --days 2001", "1 to 2,000"),
        (f"{STUDY} --days 9 --replicates 0", "1 to 100,000"),
        (f"{STUDY} --days 9 --seed -1", "--seed"),
        (f"{STUDY} --days 9 --risk constant:2", "--risk"),
        (f"{STUDY} --days 9 --location India", "--cases"),
        (f"{STUDY} --days 9 --cases FILE", "--location"),
        (f"{PLACE_STUDY} --days 111", "only 110 days from its first case"),
        (f"{PLACE_STUDY} --days 9 --as-of 2021-01-12", "only 2 days"),
        (f"{PLACE_STUDY} --days 9 --start 2021-01-01", "no cases in those 9 days"),
        (f"{PLACE_STUDY} --days 9 --start 2020-12-31", "before the data"),
        (f"{PLACE_STUDY} --days 9 --start 2022-01-01", "outside the data"),
        (f"{PLACE_STUDY} --days 9 --curve wave", "either"),
        ("counts FILE --column cases", "ROLE=HEADER"),
        ("counts no-such-file.csv", "no-such-file.csv"),
        ("serve --data no-such-file.csv", "no-such-file.csv"),
        ("serve --port many", "many"),
    ],
)
def test_bad_input_exits_2_with_one_message(cli, file, arguments, cause):
    code, out, err = cli(*(file if word == "FILE" else word for word in arguments.split()))
    assert (code, out) == (2, "")
    assert cause in err
    assert len(err.splitlines()) == 1


@pytest.mark.parametrize(
    "command",
    ["app.py --port {port}", "-m gunicorn app:server --bind 127.0.0.1:{port} --no-control-socket"],
)
def test_both_ways_to_serve(command, pytestconfig):
    if "gunicorn" in command:
        pytest.importorskip("gunicorn", reason="gunicorn does not run on Windows")
    port = free_port()
    url = f"http://127.0.0.1:{port}/"
    with running(
        [sys.executable, *command.format(port=port).split()], url, cwd=pytestconfig.rootpath
    ):
        assert "<title>CFR Dashboard" in requests.get(url, timeout=30).text


def test_the_summary_is_the_pages_first_screen(cli, file, cache_dir):
    code, out, _ = cli("summary", file, "--location", "Northmarch", "--format", "json")
    said = json.loads(out)
    catalog = Catalog(settings := Settings(cache_dir=cache_dir, data=str(file)), Loader(settings))
    view = PAGES[0].draw(
        Visit.open(catalog, catalog.loader.load_now().version, "location=Northmarch")
    )
    assert (code, said["sentence"]) == (0, view["answer"])
    assert said["warnings"] == [warning.children for warning in view["warnings"]]
    assert (said["location"], said["cases"], said["deaths"]) == ("Northmarch", 110_000, 1920)
    assert said["recent"].keys() == {"start", "end", "estimate", "lower", "upper", "age_mix"}
    assert said["recent"]["estimate"] == pytest.approx(0.02, rel=0.05)
    assert said["cumulative"]["end"] == "2021-04-30"
    assert said["eventual_deaths"]["lower"] < 2200 < said["eventual_deaths"]["upper"]
    assert said["delay"]["lower"] < 14 < said["delay"]["upper"]
    assert said["delay"]["basis"] == "prior", "level counts hardly show the delay"
    assert said["sentence"] in cli("summary", file, "--location", "Northmarch")[1]


def test_a_summary_of_nothing_has_nulls_and_a_reason(cli, file):
    file.write_text("date,cases,deaths\n2021-01-01,0,0\n")
    said = json.loads(cli("summary", file, "--format", "json")[1])
    assert [said[name] for name in ("recent", "cumulative", "eventual_deaths")] == [None] * 3
    assert ("no cases" in said["sentence"], said["delay"]["basis"]) == (True, "prior")


@pytest.mark.parametrize(
    ("flags", "told"),
    [
        ("--method garske", "taken as gamma (mean 13.59, SD 7.85)"),
        ("--method garske --delay auto", "cannot tell the delay to death"),
        ("--method garske --delay gamma:9,4", None),
        ("--method naive", None),
    ],
)
def test_a_delay_that_the_user_did_not_pick_is_named(cli, file, flags, told):
    err = cli("estimate", file, *flags.split())[2]
    assert told in err if told else "delay" not in err


def test_the_ledger_is_printed_and_saved_choices_are_used(tmp_path, capsys):
    rows = [f"{n // 2 * 2},2024-03-{n // 2 + 1:02},{1 + (n < 6)}" for n in range(2, 22)]
    (people := tmp_path / "people.csv").write_text("\n".join(["id,date_onset,outcome", *rows]))
    (choices := tmp_path / "choices.json").write_text(
        '{"cfr-dash-reading": 1, "outcomes": [["died", "2"], ["open", "1"]]}'
    )
    assert main(["summary", str(people), "--reading", str(choices)]) == 0
    out, err = capsys.readouterr()
    assert re.search(r"has 20 rows\. People counted: 10\. Entered twice \(rows .*\): 10\.", err)
    assert "2 of 10 have died" in out
    assert "Open: more may die" in out


def test_an_age_group_can_still_be_named_as_a_location(tmp_path, capsys):
    text = "date,age_group,cases,deaths\n2024-03-01,young,9,0\n2024-03-01,old,4,2\n"
    (path := tmp_path / "ages.csv").write_text(text)
    for flags, row in (([], "ages,2024-03-01,13,2"), (["--location", "old"], "old,2024-03-01,4,2")):
        assert main(["counts", str(path), *flags]) == 0
        assert capsys.readouterr().out.splitlines()[1:] == [row]


@pytest.mark.parametrize("flag", ["--help", "--version"])
def test_help_and_version_import_no_numerical_library(flag):
    script = f"from cfr_dash.cli import main; main([{flag!r}])"
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-c", script],
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "argparse" in imported
    assert not imported & {"numpy", "scipy", "pandas", "pyarrow", "dash"}

"""The released commands, flags, defaults and output columns."""

import json

import pytest

from cfr_dash.cli import main
from tests.samples import counts_csv

READING = (
    "--column cases=cases --where population=1000000 --date-order dmy --no-cumulative "
    "--decimal . --encoding utf-8 --as-of 2021-04-20 --as-reported"
)
METHODS = (
    "deconvolution,convolutional,lagged,robust,fused-lasso,deconvolution-cumulative,garske,naive,"
    "growth"
)
ESTIMATE = f"estimate COUNTS --location A --method {METHODS} --wide-bands --underreporting"
ESTIMATE_DEFAULTS = (
    "--lag 14 --window 7 --delay gamma:13.59,7.85 --level 0.95 --case-points 30 --death-points 4 "
    "--penalty auto --delay-mean-error 2 --delay-sd-error 1 --growth-window 21 "
    "--missed-weight 10 --found-weight 4"
)
MEANINGS = "--disease ebola --cases-by report --deaths-by death --delay auto --end 2021-03-01"
UNBIASED = "estimate PEOPLE --method unbiased --method unbiased-classic"
ROBUST = "robust COUNTS --date 2021-03-01"
ROBUST_DEFAULTS = "--lag 14 --window 7 --level 0.95 --case-points 30 --death-points 4 --format csv"
STUDY = "study --risk step:0.05,0.02,10 --delay gamma:14,8 --days 20 --replicates 5"
STUDY_DEFAULTS = "--seed 0 --level 0.95 --curve waves --peak 1000 --assumed-delay gamma:14,8"
COLUMNS = {
    "counts": "location,date,cases,deaths",
    "estimate": "location,date,method,estimate,lower,upper,note",
    "robust": "location,population,cases,fitted_cases,deaths,fitted_deaths,raw_rate,estimate,"
    "lower,upper,cluster,posterior_1,raw_case_rate,fitted_case_rate,borrowed,note",
    "groups": "variable,group,cases,deaths,cfr,exact_lower,exact_upper,risk_ratio,rr_lower,"
    "rr_upper,adjusted,adjusted_lower,adjusted_upper,adjusted_ratio,ar_lower,ar_upper",
    "study": "method,day,truth,bias,mse,coverage",
}


@pytest.fixture
def printed(tmp_path, capsys):
    files = {"COUNTS": tmp_path / "counts.csv", "PEOPLE": tmp_path / "people.csv"}
    files["COUNTS"].write_text(counts_csv(places="ABCDE"))
    files["PEOPLE"].write_text(
        "date_confirmed,date_died,sex\n2021-01-13,2021-01-13,F\n2021-01-13,,M\n2021-03-20,,F\n"
    )

    def run(command):
        assert main([str(files.get(word, word)) for word in command.split()]) == 0
        return capsys.readouterr().out

    return run


@pytest.mark.parametrize(
    "command",
    [
        f"counts COUNTS --location A {READING}",
        "counts COUNTS --cumulative",
        f"{ESTIMATE} {READING} --start 2021-02-01 --end 2021-03-01 --baseline 1% --lag auto "
        "--growth-start 2021-01-11 --growth-end 2021-02-01 --case-points auto --death-points auto",
        f"{UNBIASED} --t-back 3 --delay zinb:12,1.2,0.1",
        f"estimate PEOPLE --method outbreak,resolved,ghani,robust-smooth {MEANINGS}",
        f"groups PEOPLE --by sex {MEANINGS} --outcome died=gone --period month",
        f"{ROBUST} {READING} --lag auto --case-points auto --death-points auto",
        f"{STUDY} --cases COUNTS --location A --start 2021-01-11 --given-delay {READING}",
    ],
)
def test_released_flags_give_the_released_columns(printed, command):
    assert printed(command).partition("\n")[0] == COLUMNS[command.split()[0]]


@pytest.mark.parametrize(
    ("command", "defaults"),
    [
        (ESTIMATE, ESTIMATE_DEFAULTS),
        (UNBIASED, "--t-back 45"),
        (ROBUST, ROBUST_DEFAULTS),
        (STUDY, STUDY_DEFAULTS),
    ],
)
def test_defaults_are_the_released_ones(printed, command, defaults):
    assert printed(command) == printed(f"{command} {defaults}")


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("serve", "--data --reading --host --port 127.0.0.1 8050"),
        *((command, "--sheet --reading") for command in COLUMNS),
        ("--version", "."),
    ],
)
def test_flags_that_need_a_server_or_a_workbook_are_offered(capsys, command, flags):
    with pytest.raises(SystemExit, match="0"):
        main([command, "--help"])
    shown = capsys.readouterr().out
    assert [flag for flag in flags.split() if flag not in shown] == []


def test_robust_json_keeps_its_keys(printed):
    document = json.loads(printed(f"{ROBUST} --format json"))
    assert document["locations"][0].keys() >= set(COLUMNS["robust"].split(","))
    for model in ("case_model", "death_model"):
        assert document[model].keys() >= {"disparity", "bic", "mass_points", "masses"}


def test_the_summary_keeps_its_keys(printed):
    document = json.loads(printed(f"summary COUNTS {MEANINGS} --location A --format json"))
    assert document.keys() >= {"location", "sentence", "cases", "deaths", "warnings", "outcomes"}
    band = {"estimate", "lower", "upper"}
    assert document["recent"].keys() >= band | {"start", "end"}
    assert document["cumulative"].keys() >= band | {"end"}
    assert document["eventual_deaths"].keys() >= band
    assert document["delay"].keys() >= {"mean", "lower", "upper", "basis"}

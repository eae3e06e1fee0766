"""The robust rate against Tables 2 to 4 of Almohaimeed et al. (2022)."""

from pathlib import Path

import pandas as pd

from benchmarks.common import real_file
from benchmarks.validation.document import Rows
from cfr_dash.estimators import RobustFit, robust_rates

# Fitted death rates on 21 June 2022: Table 2 (no lag) and Table 3 (lag 14).
PRINTED_RATES = pd.DataFrame.from_dict(
    {
        "Afghanistan": (0.0039064, 0.0066713),
        "Albania": (0.0010937, 0.0012918),
        "Algeria": (0.0019397, 0.0018068),
        "Andorra": (0.0019828, 0.0018613),
        "Angola": (0.0019489, 0.0018185),
        "Anguilla": (0.0019829, 0.0018614),
        "Antigua and Barbuda": (0.0019828, 0.0018612),
        "Argentina": (0.0019386, 0.0018054),
        "Armenia": (0.0019801, 0.0018576),
        "Aruba": (0.0019828, 0.0018612),
        "Australia": (0.0020744, 0.0014574),
        "Austria": (0.0007830, 0.0017305),
        "Azerbaijan": (0.0016807, 0.0018483),
        "Bahamas": (0.0015891, 0.0016104),
        "Bahrain": (0.0007595, 0.0003224),
        "Bangladesh": (0.0014636, 0.0119116),
        "Barbados": (0.0011807, 0.0010537),
        "Belarus": (0.0019734, 0.0018492),
        "Belgium": (0.0019714, 0.0001910),
        "Belize": (0.0018169, 0.0029986),
    },
    orient="index",
    columns=["Table 2", "Table 3"],
)
# Table 4, on the log scale.
MASS_POINTS = [-8.564, -6.531, -5.458, -4.251]
MASSES = [0.254, 0.320, 0.174, 0.252]
CASE_DATES = {"Table 2": "2022-06-21", "Table 3": "2022-06-07"}
INPUT = "reference/robust_rates_input.csv"


def read_june(path: Path) -> pd.DataFrame:
    return pd.read_csv(path).pivot(index="location", columns="date")


def fit_21_june(june: pd.DataFrame, case_date: str) -> RobustFit:
    today = june.xs("2022-06-21", axis=1, level="date")
    return robust_rates(today["population"], june["new_cases", case_date], today["new_deaths"])


def gap_to_print(june: pd.DataFrame, case_date: str, table: str) -> pd.Series:
    rates = pd.Series(fit_21_june(june, case_date).rate, june.index)
    return (rates[PRINTED_RATES.index] / PRINTED_RATES[table] - 1).abs()


def rates() -> Rows:
    june = read_june(real_file(INPUT))
    yield ["20 printed death rates", "Median difference", "Largest", "Next largest"]
    for table, case_date in CASE_DATES.items():
        gap = gap_to_print(june, case_date, table)
        largest = (f"{share:.1%} ({place})" for place, share in gap.nlargest(2).items())
        yield [f"{table}, cases of {case_date}", f"{gap.median():.1%}", *largest]


def clusters() -> Rows:
    model = fit_21_june(read_june(real_file(INPUT)), CASE_DATES["Table 3"]).death_model
    yield ["Table 4", *(f"Cluster {number + 1}" for number in range(len(MASSES)))]
    for label, values in {
        "Mass point, printed": MASS_POINTS,
        "Mass point, ours": model.mass_points,
        "Mass, printed": MASSES,
        "Mass, ours": model.masses,
    }.items():
        yield [label, *(f"{value:.3f}" for value in values)]


TABLES = {"almohaimeed-rates": rates, "almohaimeed-clusters": clusters}

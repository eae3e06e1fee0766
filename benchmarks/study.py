"""Speed of a Monte Carlo study, on a very large and a very small epidemic."""

from benchmarks.common import real_file, seconds
from cfr_dash.analysis.lab.study_query import StudyQuery
from cfr_dash.data.reading import read_files
from cfr_dash.estimators import Delay
from cfr_dash.simulation.risks import Risk
from cfr_dash.simulation.study import run_on_several_cores, run_replicates, summarise

RISK = Risk.parse("step:0.05,0.02,120")
DELAY = Delay.parse("zinb:12.6,1.2,0.1")
REPLICATES = 1000


def main() -> None:
    world = read_files([real_file("data/jhu_daily_owid_layout.csv.gz")])
    print(f"{REPLICATES:,} replicates of 400 days. The target is 10 s.")
    for location in ("India", "San Marino"):
        study = StudyQuery(risk=RISK, delay=DELAY, days=400, location=location).study(world)
        command = seconds(summarise, study, run_on_several_cores(study, REPLICATES))
        lab = seconds(run_replicates, study, range(REPLICATES))
        print(
            f"{location:<11} {study.cases.sum():>11,.0f} cases   "
            f"{command:4.1f} s on all cores, as in the command   {lab:4.1f} s on one, as in the Lab"
        )


if __name__ == "__main__":
    main()

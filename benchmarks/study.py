"""Speed of a Monte Carlo study, on a very large and a very small epidemic."""

import time

from benchmarks.common import real_file, seconds
from cfr_dash.analysis.study_query import StudyQuery
from cfr_dash.data.reading import read_files
from cfr_dash.estimators import Delay
from cfr_dash.simulation.functional_boxplot import functional_boxplot
from cfr_dash.simulation.risks import Risk
from cfr_dash.simulation.study import Replicates, run_replicates, summarise

RISK = Risk.parse("step:0.05,0.02,120")
DELAY = Delay.parse("zinb:12.6,1.2,0.1")
REPLICATES = 1000
PIECE = 20


def main() -> None:
    world = read_files([real_file("data/jhu_daily_owid_layout.csv.gz")])
    print(f"{REPLICATES:,} replicates of 400 days, {PIECE} at a time. The target is 10 s.")
    for location in ("India", "San Marino"):
        study = StudyQuery(risk=RISK, delay=DELAY, days=400, location=location).study(world)
        started, processor_started = time.perf_counter(), time.process_time()
        pieces = [range(first, first + PIECE) for first in range(0, REPLICATES, PIECE)]
        replicates = Replicates.concatenate([run_replicates(study, piece) for piece in pieces])
        print(
            f"{location:<11} {study.cases.sum():>11,.0f} cases"
            f"   {time.perf_counter() - started:4.1f} s"
            f"   processor {time.process_time() - processor_started:4.1f} s"
            f"   summary {1000 * seconds(summarise, study, replicates):3.0f} ms"
            f"   one boxplot {1000 * seconds(functional_boxplot, replicates.rate[0]):3.0f} ms"
        )


if __name__ == "__main__":
    main()

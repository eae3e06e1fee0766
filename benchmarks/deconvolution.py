"""Speed of deconvolution on real series."""

from benchmarks.common import real_file, report, seconds
from cfr_dash.data.reading import read_files
from cfr_dash.data.repair.daily import daily_counts
from cfr_dash.estimators import deconvolve
from cfr_dash.estimators.delays.distribution import DEFAULT_DELAY


def main() -> None:
    world = read_files([real_file()])
    places = [daily_counts(world, row) for row in range(0, len(world.places), 3)]
    times = [
        seconds(deconvolve, one.cases.counts, one.deaths.counts, DEFAULT_DELAY) for one in places
    ]
    report(f"Deconvolution of {world.days:,} days", times)


if __name__ == "__main__":
    main()

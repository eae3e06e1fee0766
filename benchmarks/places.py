"""`cfr-dash places` on ten years of weeks, against `robust --model smooth` on the same file."""

import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.common import seconds
from cfr_dash.analysis.tables import counts_table
from cfr_dash.simulation.districts import LAST_DAY, simulate_districts

WEEKS = 520
COMMAND = [sys.executable, "-c", "import sys; from cfr_dash.cli import main; sys.exit(main())"]
RUNS = {
    "robust --model smooth": ["robust", "--model", "smooth", "--date", str(LAST_DAY)],
    "places": ["places", "--disease", "cholera"],
    "places --span all": ["places", "--disease", "cholera", "--span", "all"],
}


def write_table(districts: int, path: Path) -> None:
    dataset = simulate_districts(districts, WEEKS)
    tables = [
        counts_table(dataset, row).assign(province=place.parents[0])
        for row, place in enumerate(dataset.places)
    ]
    table = pd.concat(tables).rename(columns={"location": "district"})
    table.to_csv(path, index=False, float_format="%.0f")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "simulated.csv"
        for districts in (625, 1250, 2500):
            write_table(districts, path)
            times = {}
            for label, (name, *flags) in RUNS.items():
                command = [*COMMAND, name, str(path), *flags]
                times[label] = min(
                    seconds(subprocess.run, command, check=True, capture_output=True)
                    for _ in range(2)
                )
                ratio = times[label] / times["robust --model smooth"]
                print(f"{districts:>5} places  {label:<22} {times[label]:5.1f} s  {ratio:.2f}x")


if __name__ == "__main__":
    main()

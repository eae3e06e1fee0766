"""Compare with many simulated districts and their outlines: its answers, and the bytes it sends."""

import gzip
import random
import sys
import tempfile
from datetime import date, timedelta
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from benchmarks.common import report, seconds
from cfr_dash.data.sources.loader import Loader
from cfr_dash.settings import Settings
from cfr_dash.web.app import create_app
from cfr_dash.web.pages.compare import page as compare
from cfr_dash.web.pages.country import page as country
from tests.driving import ask, edition_of, open_page

WEEKS = 104
FIRST_DAY = date(2023, 1, 2)
DISTRICTS_OF_A_PROVINCE = 25
CORNERS = 200
CHANGES = 30


def counts_csv(districts: int) -> str:
    """Two years of weekly counts, in districts whose sizes and rates differ."""
    rng = np.random.default_rng(1)
    season = 1.2 + np.sin(np.arange(WEEKS) / 8)
    cases = rng.poisson(rng.lognormal(2.5, 1.2, (districts, 1)) * season)
    deaths = rng.binomial(cases, rng.lognormal(np.log(0.01), 0.5, (districts, 1)))
    lines = ["date,province,district,cases,deaths,population"]
    for row in range(districts):
        place = f"Province {row // DISTRICTS_OF_A_PROVINCE},District {row}"
        for week in range(WEEKS):
            day = FIRST_DAY + timedelta(weeks=week)
            lines.append(f"{day},{place},{cases[row, week]},{deaths[row, week]},100000")
    return "\n".join(lines)


def boundaries(districts: int) -> bytes:
    """A ragged circle for each district, in a column for each province."""
    rng = np.random.default_rng(2)
    angles = np.linspace(0, 2 * np.pi, CORNERS, endpoint=False)
    features = []
    for row in range(districts):
        middle = 0.2 * np.array(divmod(row, DISTRICTS_OF_A_PROVINCE))
        radius = rng.uniform(0.09, 0.1, (CORNERS, 1))
        ring = (middle + radius * np.column_stack([np.cos(angles), np.sin(angles)])).tolist()
        geometry = {"type": "Polygon", "coordinates": [[*ring, ring[0]]]}
        properties = {"name": f"District {row}"}
        features.append({"type": "Feature", "properties": properties, "geometry": geometry})
    return orjson.dumps({"type": "FeatureCollection", "features": features})


def sizes(body: bytes) -> str:
    return f"{len(body) / 1000:.0f} kB, or {len(gzip.compress(body)) / 1000:.0f} kB compressed"


def some_dates(rng: random.Random) -> str:
    first, last = sorted(rng.sample(range(WEEKS), 2))
    return f"start={FIRST_DAY + timedelta(weeks=first)}&end={FIRST_DAY + timedelta(weeks=last)}"


def measure(districts: int, folder: Path) -> None:
    (counts := folder / "districts.csv").write_text(counts_csv(districts))
    (outlines := folder / "districts.geojson").write_bytes(boundaries(districts))
    settings = Settings(data=str(counts), boundaries=outlines, cache_dir=folder, offline=True)
    (loader := Loader(settings)).load_now()
    client = create_app(settings, loader).server.test_client()
    print(f"{districts} districts, {WEEKS} weeks")

    took = seconds(open_page, client.post, country.PAGE, "?disease=cholera")
    print(f"The whole's first page, before its places: {1000 * took:.0f} ms")
    took = seconds(open_page, client.post, compare.PAGE, "?disease=cholera")
    print(f"The first Compare, with all repairs and outlines: {1000 * took:.0f} ms")
    edition = edition_of(open_page(client.post, compare.PAGE))

    def view(search: str) -> dict[str, Any]:
        return ask(client.post, compare.PAGE, f"?disease=cholera&{search}", edition)

    rng = random.Random(3)
    spans = [f"span={span}" for span in ("recent", "all")] * (CHANGES // 2)
    report("Recent or whole outbreak", [seconds(view, search) for search in spans])
    report("Dates not seen before", [seconds(view, some_dates(rng)) for _ in range(CHANGES)])
    changed = view("span=all")
    print(f"Sent for a change of period: {sizes(orjson.dumps(changed))}")
    address = changed["chart"]["figure"]["data"][0]["geojson"]
    print(f"Outlines, sent once: {sizes(client.get(address.removeprefix('.')).data)}")
    loader.stop()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        measure(int(sys.argv[1]) if len(sys.argv) > 1 else 500, Path(temporary))

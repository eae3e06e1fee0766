"""Whatever the bytes, the reader gives a data set or a message."""

import gzip
import re
import subprocess
import sys
from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cfr_dash.data.reading import LIMITS
from tests.data.files import parquet_file, preview, workbook, zipped

COUNTS = "location,date,cases,deaths\nA,2024-01-01,10,1\nA,2024-01-02,4,\nB,2024-01-13,2.5,0\n"
LINE_LIST = (
    "confirmed,died,outcome,group,count\n13/01/2024,15/01/2024,died,a,2\n"
    "14/01/2024,,died,b,1\n16/01/2024,,alive,c,7\n"
)
TEXTS = [
    COUNTS,
    LINE_LIST,
    "area;series;2024-01-01;2024-01-02\nA;total cases;1.200;1.300\nA;total deaths;1;2\n",
    "date,cases_A,cases_B,deaths_A,deaths_B\n2024-01-01,1,2,0,0\n2024-01-02,3,4,1,\n",
    "date,series,location,value\n2024-01-01,cases,A,3\n2024-01-01,deaths,A,1\n",
    "Province/State,Country/Region,Lat,Long,series,1/1/24,1/2/24\n"
    ",A,0,0,cases,1,2\nIsle,A,0,0,cases,1,1\n,A,0,0,deaths,0,1\n",
]
BOOK = workbook(Data=[line.split(",") for line in COUNTS.split()])
FILES = [
    *(text.encode() for text in TEXTS),
    COUNTS.encode("utf-16"),
    gzip.compress(LINE_LIST.encode(), mtime=0),
    zipped({"a.csv": COUNTS, "b.csv": COUNTS}),
    parquet_file(date=[date(2024, 1, 1)], location=["A"], cases=[1.5], deaths=[0]),
]
ODD_CELLS = [
    *("", " ", '"', "\n", "\r", ",", ";", "-", "0", "-1", "1e400", "9" * 400, "1,234", "²", "٣"),
    *("Total", "died", "date", "cases", "deaths", "count", "population", "2024-W53", "45000"),
    *("9999-12-31", "01/02/03", "31 Feb 2024", "2024-01-01", "1999-01-01", "\x00", "é"),
]
EDITS = st.tuples(st.integers(0, 10_000), st.sampled_from(ODD_CELLS) | st.text(max_size=4))


def check(content):
    result = preview(content, guess_group=True)
    if (data := result.dataset) is None:
        assert result.problem.endswith((".", "?"))
        return
    assert data.listed.any()
    assert not np.isinf([data.cases, data.deaths]).any()
    if data.cohort_deaths is not None:
        assert data.cohort_deaths[:, 3].sum() == data.deaths.sum() <= data.cases.sum()


@given(st.sampled_from([b"", b"PAR1", b"PK\x03\x04", b"\x1f\x8b", b"\xff\xfe"]), st.binary())
def test_any_bytes(signature, rest):
    check(signature + rest)


@settings(max_examples=300)
@given(st.sampled_from(FILES), st.integers(0, 10_000), st.integers(0, 9), st.binary(max_size=4))
def test_damaged_bytes(content, position, lost, noise):
    position %= len(content)
    check(content[:position] + noise + content[position + lost :])


@settings(max_examples=300)
@given(st.sampled_from(TEXTS), st.lists(EDITS, max_size=5))
def test_odd_cells(text, edits):
    pieces = re.split(r"([,;\n])", text)
    for position, cell in edits:
        pieces[2 * (position % (len(pieces) // 2))] = cell
    check("".join(pieces))


@pytest.mark.parametrize("position", range(100, len(BOOK), 900))
def test_a_damaged_workbook(position):
    check(BOOK[:position] + b"\x55" + BOOK[position + 1 :])


@pytest.mark.parametrize(
    ("limit", "value", "content", "cause"),
    [
        ("unpacked_bytes", 50, COUNTS, "larger than the limit"),
        (
            "unpacked_bytes",
            999,
            gzip.compress(COUNTS.encode() * 99, mtime=0),
            "larger than the limit",
        ),
        ("unpacked_bytes", 999, zipped({"a.csv": COUNTS * 99}), "larger than the limit"),
        ("workbook_bytes", 9999, BOOK, "larger than the limit"),
        ("files", 1, zipped({"a.csv": COUNTS, "b.csv": COUNTS}), "more than 1 tables"),
        ("columns", 3, COUNTS, "more than 3 columns"),
        ("count_rows", 2, COUNTS, "more than 2 rows"),
        ("line_list_rows", 2, LINE_LIST, "more than 2 rows"),
        ("distinct_values", 2, LINE_LIST, "more than 2 different values"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_limits(monkeypatch, limit, value, content, cause):
    assert preview(content).dataset
    monkeypatch.setitem(vars(LIMITS), limit, value)
    assert cause in preview(content).problem


def test_reading_csv_imports_neither_pandas_nor_calamine():
    script = (
        "import io, sys; from cfr_dash.data.reading import read_open_file;"
        f"read_open_file(io.BytesIO({LINE_LIST.encode()!r}), 'a');"
        "assert not {'pandas', 'python_calamine'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)

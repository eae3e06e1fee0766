import re

import pytest

from benchmarks.validation.__main__ import PAGE, TOPICS
from benchmarks.validation.document import with_table

FIRST = "<!-- table: a -->\n| Old |\n<!-- end -->"
SECOND = "<!-- table: ab -->\n| Other |\n<!-- end -->"
TEXT = f"# Title\n\nBefore.\n\n{FIRST}\n\nBetween | them.\n\n{SECOND}\n\nAfter.\n"
ROWS = [["Name", "Value"], [r"\1", "2 ± 1"]]


def test_rewriting_a_table_keeps_the_prose_and_the_other_tables():
    rewritten = with_table(TEXT, "a", ROWS)
    assert rewritten == TEXT.replace("| Old |", "| Name | Value |\n|---|---|\n| \\1 | 2 ± 1 |")
    assert with_table(rewritten, "a", ROWS) == rewritten


@pytest.mark.parametrize(
    "text",
    [SECOND, TEXT + FIRST, TEXT.replace("<!-- end -->", "", 1)],
    ids=["missing", "twice", "unclosed"],
)
def test_broken_markers_are_refused(text):
    with pytest.raises(ValueError, match="table: a"):
        with_table(text, "a", ROWS)


def test_every_table_on_the_page_is_rebuilt():
    marked = re.findall(r"<!-- table: (\S+) -->", PAGE.read_text("utf-8"))
    assert sorted(marked) == sorted(name for tables in TOPICS.values() for name in tables)

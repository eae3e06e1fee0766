"""Columns of text, whatever kind of file they came from."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cfr_dash.arrays import Integers, Mask
from cfr_dash.parsing import quoted

MAX_ROWS = 10_000_000


@dataclass(frozen=True)
class Column:
    """Each distinct text is held, and later parsed, once: 400,000 rows have 1,700 dates."""

    header: str
    texts: list[str]
    codes: NDArray[np.int32]
    """For each row, the position of its text."""
    row_numbers: Integers
    """As a spreadsheet would show them: the header is row 1."""

    def equals_any(self, *wanted: str) -> Mask:
        """Which rows hold one of these texts, in any letter case."""
        folded = {text.strip().casefold() for text in wanted}
        return np.array([text.casefold() in folded for text in self.texts], bool)[self.codes]

    def select(self, keep: Mask) -> "Column":
        """Also forgets the texts of the other rows, so that they cannot cause an error."""
        if keep.all():
            return self
        used, codes = np.unique(self.codes[keep], return_inverse=True)
        texts = [self.texts[code] for code in used]
        return Column(self.header, texts, codes.astype(np.int32), self.row_numbers[keep])

    def cite(self, code: int) -> str:
        """Where a text first stands, for a message."""
        row = self.row_numbers[np.argmax(self.codes == code)]
        text = f"value {quoted(self.texts[code])}" if self.texts[code] else "blank cell"
        return f"{text} in row {row} of column {quoted(self.header)}"


Table = Mapping[str, Column]
"""Columns by header."""

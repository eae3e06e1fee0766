"""Run by `workbook`: a workbook on standard input, and JSON of its sheets on standard output."""

import csv
import io
import json
import sys
from contextlib import suppress

MEMORY_BYTES = 2 << 30


def main() -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    _limit_resources()
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = {}
    for sheet in workbook.sheets_metadata:
        if sheet.typ != SheetTypeEnum.WorkSheet or sheet.visible != SheetVisibleEnum.Visible:
            continue
        # Empty rows above the table are kept, so that messages give the right row numbers.
        if rows := workbook.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False):
            text = io.StringIO()
            csv.writer(text, quoting=csv.QUOTE_ALL).writerows(map(_text, row) for row in rows)
            sheets[sheet.name] = text.getvalue()
    json.dump(sheets, sys.stdout)


def _limit_resources() -> None:
    if sys.platform != "win32":
        import resource

        # A core dump would put the rows on disk.
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError):
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))


def _text(cell: object) -> str:
    if not isinstance(cell, float):
        return str(cell)
    text = repr(cell).removesuffix(".0")
    # A fourth decimal keeps 1.234 from looking like a thousand and more.
    return f"{text}0" if text[-4:-3] == "." and "e" not in text else text


if __name__ == "__main__":
    main()

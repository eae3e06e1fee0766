"""Reading one layer of a shapefile."""

import io
import re
import struct
import warnings
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from typing import Any

import shapefile

from cfr_dash.data.boundaries.geojson import feature_of
from cfr_dash.data.boundaries.projections import refuse_projected_prj
from cfr_dash.data.boundaries.shapes import Layer, Tally, as_texts
from cfr_dash.data.reading.text import decode, is_utf8
from cfr_dash.errors import InputError
from cfr_dash.language import gettext
from cfr_dash.parsing import quoted

PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
HEADER_BYTES = 36
_SIGNATURE = struct.pack(">i", 9994)
_POLYGONS = (shapefile.POLYGON, shapefile.POLYGONZ, shapefile.POLYGONM)
_BYTE_FOR_BYTE = "latin-1"
"""pyshp decodes with this, so that the true encoding can be chosen once all texts are known."""

# pyshp mends small faults, and its reports of them may quote a cell.
shapefile.VERBOSE = False
warnings.filterwarnings("ignore", module="shapefile")


def is_shp(opening: bytes) -> bool:
    return opening.startswith(_SIGNATURE)


def holds_other_shapes(header: bytes) -> bool:
    """Whether a .shp file has points or lines, as some in OCHA's zip files do."""
    return is_shp(header) and int.from_bytes(header[32:HEADER_BYTES], "little") not in _POLYGONS


def shapefile_layer(name: str, parts: Mapping[str, bytes], tally: Tally) -> Layer:
    """`parts` has the content of the layer's files, by their suffixes."""
    refuse_projected_prj(parts.get(".prj", b"").decode(errors="replace"))
    if ".dbf" not in parts:
        raise InputError(
            gettext(
                "{file} lacks its .dbf file, which holds the names. Zip all the files of the "
                "shapefile together.",
                file=quoted(name),
            )
        )
    try:
        return _layer(parts, tally)
    except InputError:
        raise
    except Exception:
        # pyshp trusts its input, so damage surfaces as almost any error.
        raise InputError(
            gettext("{file} is damaged. Export the layer again.", file=quoted(name))
        ) from None


def _layer(parts: Mapping[str, bytes], tally: Tally) -> Layer:
    with ExitStack() as stack:
        # pyshp's caches keep a reader alive for good. Closing its files frees their content.
        files: dict[str, Any] = {
            kind: stack.enter_context(io.BytesIO(parts[f".{kind}"]))
            for kind in ("shp", "shx", "dbf")
            if f".{kind}" in parts
        }
        reader = shapefile.Reader(**files, encoding=_BYTE_FOR_BYTE)
        tally.foresee(features=reader.numRecords or 0)
        # A deleted record keeps its shape. To skip it would give every later shape the wrong name.
        records = list(reader.iterRecords(deleted_as_None=True))
        cells = [cell for record in records for cell in record or () if isinstance(cell, str)]
        recode = _recoder(cells, parts.get(".cpg", b""))
        layer = []
        for shape, record in zip(reader.iterShapes(), records, strict=True):
            if record is None:
                continue
            properties = {
                field: recode(value) if isinstance(value, str) else value
                for field, value in record.as_dict().items()
            }
            geometry = shape.__geo_interface__ if shape and shape.points else None
            feature = feature_of(geometry, as_texts(properties), tally)
            if feature:
                layer.append(feature)
        return layer


def _recoder(cells: list[str], cpg: bytes) -> Callable[[str], str]:
    """UTF-8 if all cells are that, or else what the .cpg file says, or else Western European."""
    encoding = None
    if not is_utf8(" ".join(cells).encode(_BYTE_FOR_BYTE)):
        encoding = _encoding_named(cpg.decode("ascii", errors="ignore").strip())

    def recode(cell: str) -> str:
        content = cell.encode(_BYTE_FOR_BYTE)
        return content.decode(encoding, errors="replace") if encoding else decode(content)

    return recode


def _encoding_named(name: str) -> str | None:
    """ArcGIS writes "1256" or "ANSI 1256" for a Windows code page, and "88596" for ISO 8859-6."""
    number = re.fullmatch(r"(?:ANSI|OEM)? ?(\d+)", name, re.IGNORECASE)
    if number:
        is_iso = number[1].startswith("8859")
        name = f"iso8859-{number[1][4:]}" if is_iso else f"cp{number[1]}"
    try:
        b"a".decode(name, errors="replace")
    except (LookupError, ValueError):
        return None
    return name

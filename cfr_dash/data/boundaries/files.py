"""From files to boundaries. The content decides what a file is."""

import codecs
import gzip
import io
import json
import re
import zipfile
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath
from typing import IO

from cfr_dash import formatting
from cfr_dash.data.boundaries import shapefiles
from cfr_dash.data.boundaries.geojson import geojson_layers
from cfr_dash.data.boundaries.shapes import MOST_BYTES, Boundaries, Layer, Tally
from cfr_dash.data.reading.formats import unpacking
from cfr_dash.data.reading.limits import LIMITS, refuse_above
from cfr_dash.data.reading.text import decode, is_utf8
from cfr_dash.errors import InputError
from cfr_dash.language import gettext, gettext_noop, ngettext_noop
from cfr_dash.parsing import quoted

_OPENING_BYTES = 64 * 1024
_GEOGRAPHY_IN_JSON = re.compile(
    rb'"type"\s*:\s*"(FeatureCollection|Feature|Topology)"|"(features|coordinates)"\s*:\s*\['
)
_JSON_SUFFIXES = (".geojson", ".json")
_MAP_SUFFIXES = (".geojson", ".shp", ".topojson", ".kml", ".kmz", ".gpkg")
"""Such a file is meant as boundaries, even if it cannot be read as such."""
_TOO_MANY_LAYERS = ngettext_noop(
    "There is more than {limit} layer in the zip file, which is the limit.",
    "There are more than {limit} layers in the zip file, which is the limit.",
)
_DAMAGED = gettext_noop("The file is damaged or cut off.")


def is_meant_as_boundaries(name: str, file: IO[bytes]) -> bool:
    """Tells them from a table, which may be a zip file too, and from saved choices."""
    if name.lower().endswith(_MAP_SUFFIXES):
        return True
    try:
        opening = _opening(file)
        if opening.startswith(unpacking.ZIP):
            return _zip_is_meant_as_boundaries(unpacking.open_zip(file))
        if opening.startswith(unpacking.GZIP):
            opening = gzip.GzipFile(fileobj=file, mode="rb").read(_OPENING_BYTES)
        return shapefiles.is_shp(opening) or _is_geography(opening)
    except (InputError, *unpacking.DAMAGE):
        return False
    finally:
        file.seek(0)


def holds_tables(file: IO[bytes]) -> bool:
    """Whether it is a zip file with something that the reader of data would take."""
    try:
        paths = unpacking.files_in(unpacking.open_zip(file))
    except zipfile.BadZipFile:
        return False
    finally:
        file.seek(0)
    return any(path.lower().endswith(unpacking.TABLE_SUFFIXES) for path in paths)


def read_boundaries(files: Sequence[tuple[str, IO[bytes]]]) -> Boundaries:
    """The layers of all these named files. Any fault is an `InputError` that names the file."""
    tally = Tally()
    layers: list[Layer] = []
    for name, file in files:
        try:
            layers += _layers(file, tally)
        except InputError as error:
            refusal = gettext("The boundaries {file} cannot be used.", file=quoted(name))
            raise InputError(f"{refusal} {error}") from None
    return Boundaries(formatting.listing([name for name, _ in files]), layers, tally.left_out)


def boundaries_from_file(path: Path) -> Boundaries:
    name = path.name or str(path)
    try:
        with path.open("rb") as file:
            return read_boundaries([(name, file)])
    except OSError as error:
        raise InputError(
            gettext("{file} cannot be read: {reason}.", file=quoted(name), reason=error.strerror)
        ) from None


def _opening(file: IO[bytes]) -> bytes:
    file.seek(0)
    opening = file.read(_OPENING_BYTES)
    file.seek(0)
    return opening


def _as_utf8(content: bytes) -> bytes:
    """JSON should be UTF-8 without a byte-order mark, but Windows programs do as they like."""
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", errors="replace").encode()
    content = content.removeprefix(codecs.BOM_UTF8)
    return content if content.isascii() or is_utf8(content) else decode(content).encode()


def _is_geography(opening: bytes) -> bool:
    text = _as_utf8(opening).lstrip()
    return text.startswith(b"{") and _GEOGRAPHY_IN_JSON.search(text) is not None


def _zip_is_meant_as_boundaries(archive: zipfile.ZipFile) -> bool:
    if unpacking.WORKBOOK_PARTS.intersection(archive.namelist()):
        return False
    paths = unpacking.files_in(archive)
    return any(path.lower().endswith(_MAP_SUFFIXES) for path in paths) or any(_layer_paths(archive))


def _layer_paths(archive: zipfile.ZipFile) -> Iterator[str]:
    for path in unpacking.files_in(archive):
        if path.lower().endswith((".shp", ".geojson")):
            yield path
        elif path.lower().endswith(".json"):
            # Beside the layers, it may only describe them.
            with unpacking.open_entry(archive, path) as entry:
                if _is_geography(entry.read(_OPENING_BYTES)):
                    yield path


def _layers(file: IO[bytes], tally: Tally) -> list[Layer]:
    opening = _opening(file)
    if shapefiles.is_shp(opening):
        raise InputError(
            gettext(
                "A shapefile is several files. Zip its .shp, .shx, .dbf and .prj files together."
            )
        )
    try:
        if opening.startswith(unpacking.ZIP):
            layers = _zipped_layers(unpacking.open_zip(file), tally)
        elif opening.startswith(unpacking.GZIP):
            layers = _json_layers(_content(gzip.GzipFile(fileobj=file, mode="rb"), tally), tally)
        else:
            layers = _json_layers(_content(file, tally), tally)
    except unpacking.DAMAGE:
        raise InputError(gettext(_DAMAGED)) from None
    layers = [layer for layer in layers if layer]
    if not layers:
        raise InputError(gettext("It has no polygons. A map needs areas, not points or lines."))
    return layers


def _content(file: IO[bytes] | io.BufferedIOBase, tally: Tally) -> bytes:
    content = file.read(MOST_BYTES + 1)
    tally.add_bytes(len(content))
    return content


def _json_layers(content: bytes, tally: Tally) -> list[Layer]:
    content = _as_utf8(content)
    if not content.lstrip().startswith(b"{"):
        raise InputError(gettext("It is neither GeoJSON nor a zipped shapefile."))
    # Each point opens a bracket. Counting those is far cheaper than parsing.
    tally.foresee(points=content.count(b"[") - content.count(b"[["))
    try:
        # orjson would refuse the NaN that Python's tools write for a blank property.
        document = json.loads(content)
    except (ValueError, RecursionError):
        raise InputError(gettext(_DAMAGED)) from None
    return geojson_layers(document, tally)


def _zipped_layers(archive: zipfile.ZipFile, tally: Tally) -> list[Layer]:
    paths = list(_layer_paths(archive))
    if not paths:
        raise InputError(gettext("The zip file holds no shapefile (.shp) and no GeoJSON."))
    refuse_above(LIMITS.files, len(paths), _TOO_MANY_LAYERS)
    by_lower_case = {path.lower(): path for path in archive.namelist()}

    def content_of(path: str) -> bytes:
        with unpacking.open_entry(archive, path) as entry:
            return _content(entry, tally)

    layers = []
    for path in paths:
        if path.lower().endswith(_JSON_SUFFIXES):
            layers += _json_layers(content_of(path), tally)
            continue
        with unpacking.open_entry(archive, path) as entry:
            if shapefiles.holds_other_shapes(entry.read(shapefiles.HEADER_BYTES)):
                continue
        stem = path.lower().removesuffix(".shp")
        parts = {
            suffix: content_of(by_lower_case[stem + suffix])
            for suffix in shapefiles.PARTS
            if stem + suffix in by_lower_case
        }
        layers.append(shapefiles.shapefile_layer(PurePosixPath(path).name, parts, tally))
    return layers

"""Outlines as the content of a file: gzipped JSON, with the version of its layout."""

import gzip
import zlib

import numpy as np
import orjson

from cfr_dash.data.boundaries.levels import Basis
from cfr_dash.data.boundaries.outlines import Matched, MatchReport, PlaceOutlines
from cfr_dash.errors import InputError
from cfr_dash.language import gettext

FORMAT = 1


def to_bytes(outlines: PlaceOutlines) -> bytes:
    shapes = {
        outline: [[ring.tolist() for ring in polygon] for polygon in polygons]
        for outline, polygons in outlines.shapes.items()
    }
    report = outlines.report
    document = {
        "format": FORMAT,
        "shapes": shapes,
        "ids": outlines.ids,
        "unused": outlines.unused,
        "shared": outlines.shared,
        "report": vars(report) | {"matched": [list(entry) for entry in report.matched]},
    }
    return gzip.compress(orjson.dumps(document), mtime=0)


def from_bytes(content: bytes) -> PlaceOutlines:
    try:
        document = orjson.loads(gzip.decompress(content))
        is_later = document["format"] > FORMAT
        if not is_later:
            shapes = {
                outline: [[np.array(ring, float) for ring in polygon] for polygon in polygons]
                for outline, polygons in document["shapes"].items()
            }
            matched = [
                Matched(place, outline, Basis(basis))
                for place, outline, basis in document["report"]["matched"]
            ]
            report = MatchReport(**document["report"] | {"matched": matched})
            return PlaceOutlines(
                shapes, document["ids"], document["unused"], document["shared"], report
            )
    except (OSError, EOFError, zlib.error, ValueError, LookupError, TypeError):
        raise InputError(
            gettext("The boundaries are damaged on the server. Upload the files again.")
        ) from None
    raise InputError(gettext("The boundaries were stored by a later version of this program."))

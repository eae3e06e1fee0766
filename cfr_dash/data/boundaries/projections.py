"""Only longitude and latitude can be drawn. Anything else is refused, by name where it has one.

Datums differ by a few hundred metres at most, which no map of districts shows. So any will do.
"""

import re

import numpy as np

from cfr_dash import formatting
from cfr_dash.data.boundaries.shapes import Ring
from cfr_dash.errors import InputError
from cfr_dash.language import gettext, gettext_noop
from cfr_dash.parsing import quoted

_REMEDY = gettext_noop(
    "Export the layer again with the coordinate system WGS 84 (EPSG:4326), for example in QGIS."
)
_PROJECTED = re.compile(r'PROJ(?:CS|CRS|ECTEDCRS)\s*[\[(]\s*"([^"]*)"', re.IGNORECASE)
_EPSG_CODE = re.compile(r"EPSG\b.*?(\d{4,6})$", re.IGNORECASE)
_GEOGRAPHIC_CODES = range(4000, 5000)
"""Where EPSG keeps the usual systems of longitude and latitude."""


def refuse_projected_prj(text: str) -> None:
    """The text is that of a shapefile's .prj file."""
    projected = _PROJECTED.search(text)
    if projected:
        raise _refusal(projected[1].replace("_", " "))


def refuse_projected_crs(crs: object) -> None:
    """The `crs` member is from GeoJSON before its standard, and GIS programs still write it."""
    properties = crs.get("properties") if isinstance(crs, dict) else None
    if not isinstance(properties, dict):
        return
    name = str(properties.get("name") or f"EPSG:{properties.get('code')}")[:200]
    code = _EPSG_CODE.search(name)
    if code:
        if int(code[1]) not in _GEOGRAPHIC_CODES:
            raise _refusal(f"EPSG:{code[1]}")
    elif "ESRI" in name.upper():
        raise _refusal(name)


def require_degrees(ring: Ring) -> None:
    """Maps of the Pacific count longitude up to 360. Rounding can take a pole a little past 90."""
    longitude, latitude = ring.T
    is_outside = (np.abs(longitude) > 360.001) | (np.abs(latitude) > 90.001)
    if is_outside.any():
        x, y = ring[is_outside.argmax()]
        problem = gettext(
            "The coordinates are not longitude and latitude: one point has x = {x} and y = {y}.",
            x=formatting.exact(x),
            y=formatting.exact(y),
        )
        raise InputError(f"{problem} {gettext(_REMEDY)}")


def _refusal(projection: str) -> InputError:
    problem = gettext(
        "The outlines are in the projection {name}, which cannot be drawn.", name=quoted(projection)
    )
    return InputError(f"{problem} {gettext(_REMEDY)}")

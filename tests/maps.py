"""Made-up boundaries, in each format."""

import io
import json

import shapefile

from tests.data.files import zipped

WGS_84 = (
    'GEOGCS["GCS_WGS_1984",DATUM["D_WGS_1984",SPHEROID["WGS_1984",6378137,298.257223563]],'
    'PRIMEM["Greenwich",0],UNIT["Degree",0.0174532925199433]]'
)
UTM = f'PROJCS["WGS_1984_UTM_Zone_38N",{WGS_84},PROJECTION["Transverse_Mercator"],UNIT["Meter",1]]'


def square(west, south=0, side=1):
    """Counter-clockwise, as in the GeoJSON standard."""
    east, north = west + side, south + side
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def feature(geometry, **properties):
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def polygon(*rings):
    return {"type": "Polygon", "coordinates": list(rings)}


def collection(features, **members):
    return {"type": "FeatureCollection", "features": list(features), **members}


def rows_of(fields):
    return [dict(zip(fields, row, strict=True)) for row in zip(*fields.values(), strict=True)]


def squares(**fields):
    """A square for each row of the fields. That of row n starts at longitude n."""
    return collection(feature(polygon(square(n)), **row) for n, row in enumerate(rows_of(fields)))


def geojson(**fields):
    return json.dumps(squares(**fields)).encode()


def shapefile_parts(stem="areas", encoding="utf-8", **fields):
    """The same squares as the files of a shapefile, by name."""
    files = {kind: io.BytesIO() for kind in ("shp", "shx", "dbf")}
    with shapefile.Writer(**files, encoding=encoding) as writer:
        for header, values in fields.items():
            writer.field(header, "C" if isinstance(values[0], str) else "N", 40)
        for number, row in enumerate(rows_of(fields)):
            writer.poly([square(number)[::-1]])
            writer.record(**row)
    parts = {f"{stem}.{kind}": file.getvalue() for kind, file in files.items()}
    return parts | {f"{stem}.prj": WGS_84}


def zipped_shapefile(**fields):
    return zipped(shapefile_parts(**fields))

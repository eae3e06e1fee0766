"""GeoJSON and zipped shapefiles, as GIS programs and people leave them."""

import codecs
import gzip
import io
import json
import random
from contextlib import suppress

import pytest
import shapefile

from cfr_dash.data.boundaries import shapes
from cfr_dash.data.boundaries.files import is_meant_as_boundaries, read_boundaries
from cfr_dash.data.boundaries.matching import outlines_for
from cfr_dash.data.dataset import Place
from cfr_dash.errors import InputError
from tests import maps
from tests.data.files import workbook, zipped
from tests.maps import collection, feature, polygon, square
from tests.samples import dataset_of

NAMES = ["Arlo", "Béna", "Corvo"]
GEOJSON = json.dumps(maps.squares(name=NAMES), ensure_ascii=False)
PARTS = maps.shapefile_parts(name=NAMES)


def read(content):
    if isinstance(content, dict):
        content = json.dumps(content).encode()
    return read_boundaries([("map", io.BytesIO(content))])


def wests(content):
    """Where each name's square starts."""
    (layer,) = read(content).layers
    return {one.properties["name"]: one.polygons[0][0][:, 0].min() for one in layer}


def refusal(content):
    with pytest.raises(InputError) as error:
        read(content)
    assert str(error.value).startswith('The boundaries "map" cannot be used.')
    return str(error.value)


def without(*suffixes):
    return {name: part for name, part in PARTS.items() if not name.endswith(suffixes)}


def points_layer():
    files = {kind: io.BytesIO() for kind in ("shp", "dbf")}
    with shapefile.Writer(**files) as writer:
        writer.field("name", "C")
        writer.point(1, 1)
        writer.record("Town")
    return {f"towns.{kind}": file.getvalue() for kind, file in files.items()}


FORMS = {
    "plain": GEOJSON.encode(),
    "byte-order mark": codecs.BOM_UTF8 + b"\r\n" + GEOJSON.encode(),
    "utf-16": GEOJSON.encode("utf-16"),
    "western": GEOJSON.encode("cp1252"),
    "NaN for a blank": maps.geojson(name=NAMES, population=[1, float("nan"), 3]),
    "gzipped": gzip.compress(GEOJSON.encode()),
    "zipped": zipped({"a/b.json": GEOJSON, "metadata.json": '{"licence": "free"}'}),
    "shapefile": zipped(PARTS),
    "no index or projection": zipped(without(".shx", ".prj")),
    "upper case in a folder": zipped({f"GIS/{name.upper()}": part for name, part in PARTS.items()}),
    "from a Mac": zipped(PARTS | {"__MACOSX/._areas.shp": "twin"}),
    "beside points": zipped(points_layer() | PARTS),
    "western shapefile": zipped(maps.shapefile_parts(name=NAMES, encoding="cp1252")),
    "a wrong .cpg": zipped(PARTS | {"areas.cpg": "1252"}),
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_is_recognised_and_gives_the_same_outlines(form):
    assert is_meant_as_boundaries("download", io.BytesIO(FORMS[form]))
    assert wests(FORMS[form]) == {"Arlo": 0, "Béna": 1, "Corvo": 2}


def test_tables_and_saved_choices_are_not_boundaries():
    table = "date,cases,deaths\n2021-01-01,3,1\n"
    for content in (
        table.encode(),
        gzip.compress(table.encode()),
        zipped({"a.csv": table, "datapackage.json": '{"name": "a"}'}),
        workbook(Sheet=[["date", "cases"]]),
        b'{"cfr-dash-reading": 2, "columns": {"location": "features"}}',
        b"",
    ):
        assert not is_meant_as_boundaries("download.json", io.BytesIO(content))


@pytest.mark.parametrize("cpg", ["1256", "ANSI 1256", "windows-1256\r\n", "CP1256"])
def test_a_cpg_file_names_the_encoding(cpg):
    parts = maps.shapefile_parts(name=["شمال", "جنوب"], encoding="cp1256")
    assert wests(zipped(parts | {"areas.cpg": cpg})) == {"شمال": 0, "جنوب": 1}


def test_a_deleted_record_does_not_shift_the_names():
    dbf = PARTS["areas.dbf"].replace(b" Arlo", b"*Arlo")
    assert wests(zipped(PARTS | {"areas.dbf": dbf})) == {"Béna": 1, "Corvo": 2}


def test_names_from_another_layer_are_refused():
    other = maps.shapefile_parts(name=NAMES[:2])
    assert '"areas.shp" is damaged' in refusal(zipped(PARTS | {"areas.dbf": other["areas.dbf"]}))


def test_polygons_are_found_in_every_geometry_and_the_rest_is_counted():
    with_heights = [[*point, 100] for point in square(0)]
    islands = {"type": "MultiPolygon", "coordinates": [[square(1)], [square(5)]]}
    point = {"type": "Point", "coordinates": [1, 1]}
    mixed = {"type": "GeometryCollection", "geometries": [point, islands, polygon(square(7))]}
    geometries = [polygon(with_heights), islands, mixed, point, None, polygon()]
    boundaries = read(collection(feature(geometry) for geometry in geometries))
    assert [len(one.polygons) for one in boundaries.layers[0]] == [1, 2, 3]
    assert boundaries.left_out == 3


def crs(name):
    return maps.squares(name=NAMES) | {"crs": {"type": "name", "properties": {"name": name}}}


@pytest.mark.parametrize("name", ["urn:ogc:def:crs:OGC:1.3:CRS84", "urn:ogc:def:crs:EPSG::4674"])
def test_any_system_of_longitude_and_latitude_is_taken(name):
    assert len(wests(crs(name))) == 3


REFUSED = {
    '"WGS 1984 UTM Zone 38N"': zipped(PARTS | {"areas.prj": maps.UTM}),
    '"EPSG:32638"': crs("urn:ogc:def:crs:EPSG::32638"),
    "x = 500,000 and y = 1,700,000": collection([feature(polygon(square(500_000, 1_700_000)))]),
    "lacks its .dbf": zipped(without(".dbf")),
    "Zip its .shp": PARTS["areas.shp"],
    "holds no shapefile": zipped({"a.csv": "a,b"}),
    "no polygons": zipped(points_layer()),
    "TopoJSON": {"type": "Topology", "objects": {}},
    "not a GeoJSON collection": {"cfr-dash-reading": 2},
    "neither GeoJSON nor": b"<kml></kml>",
    "cut off": GEOJSON.encode()[:-20],
    "coordinates of an outline are damaged": collection([feature(polygon([[1, None]] * 4))]),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_refusal_names_its_cause(cause):
    assert cause in refusal(REFUSED[cause])


@pytest.mark.parametrize("form", ["plain", "gzipped", "shapefile"])
@pytest.mark.parametrize(
    ("limit", "value", "words"),
    [
        ("MOST_BYTES", 400, "MB at most"),
        ("MOST_FEATURES", 2, "more than 2 outlines"),
        ("MOST_POINTS", 14, "more than 14 points"),
    ],
)
def test_each_limit_is_stated(monkeypatch, form, limit, value, words):
    monkeypatch.setattr(shapes, limit, value)
    assert words in refusal(FORMS[form])


def damaged(content, chance):
    content = bytearray(content)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(content) + 1)
        insert = chance.choice([b"", b"\xff\xff\xff\x7f", b"null", b"[]", b"-", b"e9", b"0"])
        if chance.random() < 0.5:
            content[at : at + len(insert)] = insert
        else:
            content[at : at + chance.choice([1, 1, 4, 999])] = chance.randbytes(1)
    return bytes(content)


def damaged_value(document, chance):
    """One value is replaced, at any depth, so that the JSON stays valid."""
    if not document or not isinstance(document, dict | list) or chance.random() < 0.12:
        return chance.choice([None, True, "7", "x", 0, -1e300, 89.9, 179, [], {}, [[]], {"a": 1}])
    copy = document.copy()
    at = chance.choice(list(copy) if isinstance(copy, dict) else range(len(copy)))
    copy[at] = damaged_value(copy[at], chance)
    return copy


@pytest.mark.filterwarnings("ignore:::shapefile")
def test_damage_gives_outlines_or_a_refusal_and_never_a_fault():
    chance = random.Random(1)
    dataset = dataset_of([[1]] * 3, [[0]] * 3, places=[Place(name) for name in NAMES])
    parts = PARTS | {"areas.prj": maps.WGS_84.encode(), "areas.cpg": b"1252"}
    drawn = 0
    for _ in range(300):
        name = chance.choice(list(parts))
        for content in (
            damaged(chance.choice(list(FORMS.values())), chance),
            zipped(parts | {name: damaged(parts[name], chance)}),
            json.dumps(damaged_value(crs("EPSG:4326"), chance)).encode(),
        ):
            is_meant_as_boundaries("map", io.BytesIO(content))
            with suppress(InputError):
                drawn += b"null" not in outlines_for(read(content), dataset).geojson
    assert 100 < drawn < 800

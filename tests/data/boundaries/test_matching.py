"""The right outline, or none."""

import gzip
import io
import json

import pytest

from cfr_dash.analysis.counts.groups import with_total
from cfr_dash.data.boundaries import stored
from cfr_dash.data.boundaries.files import boundaries_from_file, read_boundaries
from cfr_dash.data.boundaries.geojson import boundaries_from_geojson
from cfr_dash.data.boundaries.matching import match, outlines_for
from cfr_dash.data.dataset import Place
from cfr_dash.data.reading import read_files
from cfr_dash.errors import InputError
from tests import maps
from tests.data.files import zipped
from tests.samples import dataset_of

NAMES = ["Arlo", "Bena", "Corvo", "Dunmar", "Elk", "Fenn"]
FOREIGN = ["Uno", "Dos", "Tres", "Cuatro", "Cinco", "Seis"]


def data(places):
    places = [Place(place) if isinstance(place, str) else place for place in places]
    counts = [[1]] * len(places)
    return with_total(dataset_of(counts, counts, places=places, whole="Whole"))


def coded(names, codes):
    return [Place(name, code=str(code)) for name, code in zip(names, codes, strict=True)]


def squares(**fields):
    return boundaries_from_geojson(maps.squares(**fields), "map")


def rows(outlines, name):
    """The rows of the squares that a place gets, told by where they lie."""
    polygons = [polygon for one in outlines.ids_of(name) for polygon in outlines.shapes[one]]
    return sorted(int(polygon[0][:, 0].min()) for polygon in polygons)


def found(places, mends=(), **fields):
    dataset = data(places)
    outlines = outlines_for(squares(**fields), dataset, mends)
    return [rows(outlines, place.name) for place in dataset.places if not place.aggregate]


IN_ORDER = [[0], [1], [2], [3], [4], [5]]
NONE = [[]] * 6


def test_names_match_whatever_their_case_accents_and_punctuation():
    places = ["SAO TOME", "Al-Bayda'", Place("Newton", aliases=("Old Town",)), "Taiz"]
    listed = ["Old town", "Taizz", "Al Bayda", "São Tomé"]
    assert found(places, x=listed) == [[3], [2], [0], []]


def test_a_near_name_is_only_suggested():
    dataset = data(["Taiz", "Arlo"])
    level = match(squares(name=["Arlo", "Bena", "Taizz"]), dataset).finest
    assert [level.outlines[n].label for n in level.suggestions(dataset.places[0])] == ["Taizz"]


def test_a_title_that_most_names_carry_is_ignored():
    titled = [f"{name} District" for name in NAMES[:5]]
    assert found([*titled, "Arlo City"], name=NAMES) == [*IN_ORDER[:5], []]
    assert found(NAMES, name=[*titled, "Fenn City"]) == [*IN_ORDER[:5], []]


def test_a_code_comes_before_a_name_and_the_conflict_is_reported():
    codes = [f"XA0{n}" for n in range(6)]
    swapped = ["Bena", "Arlo", *NAMES[2:]]
    assert found(coded(swapped, codes), name=NAMES, pcode=codes) == IN_ORDER
    report = match(squares(name=NAMES, pcode=codes), data(coded(swapped, codes))).report
    assert [entry.basis for entry in report.matched] == ["code-against-name"] * 2 + ["code"] * 4


def test_codes_that_most_names_contradict_are_of_another_edition():
    codes = [f"XA0{n}" for n in range(6)]
    assert found(coded(NAMES, codes[1:] + codes[:1]), name=NAMES, pcode=codes) == IN_ORDER


@pytest.mark.parametrize(
    ("own", "listed"),
    [
        (range(11, 17), [f"XA{n}" for n in range(11, 17)]),
        ([f"XA{n}" for n in range(11, 17)], range(11, 17)),
        (range(1001, 1007), [f"0{n}" for n in range(1001, 1007)]),
        ([f"xa-{n}" for n in range(1, 7)], [f"XA{n}" for n in range(1, 7)]),
    ],
)
def test_codes_alone_are_enough(own, listed):
    assert found(coded(FOREIGN, own), name=NAMES, pcode=list(listed)) == IN_ORDER


def test_iso_codes_match():
    codes = ["AAA", "BBB", "CCC", "DDD", "EEE", "FFF"]
    places = [Place(name, code) for name, code in zip(FOREIGN, codes, strict=True)]
    assert found(places, name=NAMES, a3=codes) == IN_ORDER


@pytest.mark.parametrize("header", ["OBJECTID", "id", "code", "n"])
def test_row_numbers_are_not_codes(header):
    numbers = {header: [1, 2, 3, 4, 5, 6]}
    assert found(coded(FOREIGN, range(1, 7)), name=NAMES, **numbers) == NONE
    assert found([str(n) for n in range(1, 7)], name=NAMES, **numbers) == NONE
    assert found(coded(NAMES, range(6, 0, -1)), name=NAMES, **numbers) == IN_ORDER


def test_row_numbers_with_gaps_and_other_countries_codes_do_not_match():
    places = coded(FOREIGN, range(11, 17))
    assert found(places, OBJECTID=list(range(11, 17)), id=list(range(11, 17))) == NONE
    abroad = [f"XB{n}" for n in range(11, 17)]
    assert found(coded(FOREIGN, [f"XA{n}" for n in range(11, 17)]), pcode=abroad) == NONE


BOS = {"district": ["Bo", "Arlo", "Bo", "Bena"], "region": ["South", "South", "North", "North"]}
IN_REGIONS = [
    Place("Bo (North)", parents=("North",)),
    Place("Bo (South)", parents=("South",)),
    Place("Arlo", parents=("South",)),
    Place("Bena", parents=("North",)),
]


def test_namesakes_are_told_apart_by_their_parents_or_left_unmatched():
    assert found(IN_REGIONS, **BOS) == [[2], [0], [1], [3]]
    assert found(IN_REGIONS, district=BOS["district"]) == [[], [], [1], [3]]
    assert found(["Bo", "Arlo"], **BOS) == [[], [1]]
    assert found(IN_REGIONS, district=["Bo", "Arlo", "Bena"]) == [[], [], [1], [2]]


def test_a_namesake_in_another_province_is_not_taken():
    places = [*IN_REGIONS[:3], Place("Bena", parents=("South",))]
    assert found(places, **BOS) == [[2], [0], [1], []]


def test_mends_tell_namesakes_apart_and_undo_a_match():
    mends = [("Bo", "Bo (North)"), ("Arlo", ""), ("Bena", "Gone"), ("Gone", "Arlo")]
    assert found(["Bo", "Arlo", "Bena"], mends, **BOS) == [[2], [], [3]]


def test_places_that_share_an_outline_do_not_colour_it_but_their_sums_do():
    places = [Place(name, parents=("East",)) for name in ("Coast", "Valley")]
    dataset = data([*places, Place("Arlo", parents=("West",))])
    mends = [("Coast", "Bena"), ("Valley", "Bena")]
    outlines = outlines_for(squares(name=NAMES[:3]), dataset, mends)
    assert list(outlines.shared.values()) == [["Coast", "Valley"]]
    assert [rows(outlines, name) for name in ("Coast", "East", "Whole")] == [[], [1], [0, 1]]
    assert list(outlines.unused.values()) == ["Corvo"]
    assert outlines.bounds == (0, 0, 2, 1)


def test_a_districts_islands_may_be_features_of_their_own():
    fields = {"name": ["Arlo", "Bena", "Arlo"], "pcode": ["XA1", "XA2", "XA1"]}
    assert found(["Arlo", "Bena"], **fields) == [[0, 2], [1]]


# Each province has the name of its capital's district.
DISTRICTS = {
    "ADM2_EN": ["Arlo", "Corvo", "Bena", "Dunmar"],
    "ADM1_EN": ["Arlo", "Arlo", "Bena", "Bena"],
}
TWO_LEVELS = [
    Place(name, parents=(parent,)) for name, parent in zip(*DISTRICTS.values(), strict=True)
]


def layers(*names):
    parts = {
        "adm0": maps.shapefile_parts("adm0", ADM0_EN=["Whole"]),
        "adm1": maps.shapefile_parts("adm1", ADM1_EN=["Bena", "Arlo"]),
        "adm2": maps.shapefile_parts("adm2", **DISTRICTS),
    }
    content = zipped({path: part for name in names for path, part in parts[name].items()})
    return read_boundaries([("map.zip", io.BytesIO(content))])


@pytest.mark.parametrize(
    ("names", "district", "province"),
    [(["adm0", "adm1", "adm2"], [0], [1]), (["adm2"], [0], [0, 1]), (["adm1"], [], [1])],
)
def test_each_level_takes_its_own_layer(names, district, province):
    outlines = outlines_for(layers(*names), data(TWO_LEVELS))
    assert (rows(outlines, "Arlo"), rows(outlines, "Arlo (all)")) == (district, province)
    assert outlines.report.only_parents == (not district)


def test_provinces_get_all_their_districts_if_they_have_no_layer():
    provinces = data(["Arlo", "Bena"])
    assert rows(outlines_for(layers("adm2"), provinces), "Bena") == [2, 3]
    assert rows(outlines_for(layers("adm2", "adm1"), provinces), "Bena") == [0]


def test_namesakes_stay_apart_when_they_are_made_of_smaller_areas():
    fields = {header: values * 2 for header, values in BOS.items()} | {"ward": list("abcdefgh")}
    assert found(IN_REGIONS, **fields) == [[2, 6], [0, 4], [1, 5], [3, 7]]


def test_an_export_from_dhis2_matches_by_its_ids_on_the_right_level():
    document = maps.squares(name=["Arlo", "Arlo", "Bena"], level=["2", "3", "3"])
    for entry, uid in zip(document["features"], ["Qx1aB", "Wy2cD", "Ez3eF"], strict=True):
        entry["id"] = uid
    dataset = data(coded(["Uno", "Dos"], ["Wy2cD", "Ez3eF"]))
    outlines = outlines_for(boundaries_from_geojson(document, "map"), dataset)
    assert (rows(outlines, "Uno"), rows(outlines, "Dos")) == ([1], [2])


@pytest.mark.parametrize("places", [NAMES[:2], FOREIGN, coded(FOREIGN[:2], ["XA1", "XA2"])])
@pytest.mark.parametrize("header", ["contact_name", "district_officer", "name"])
def test_nothing_about_a_person_is_stored(places, header):
    fields = {
        header: [f"Secret Person {letter}" for letter in "ABCD"],
        "phone": [f"555 010{n}" for n in range(4)],
        "district": ["Arlo", "Bena", "Corvo", "Corvo"],
        "pcode": ["XA1", "XA2", "XA3", "XA4"],
    }
    text = gzip.decompress(stored.to_bytes(outlines_for(squares(**fields), data(places)))).decode()
    assert "Corvo" in text
    assert "Secret" not in text
    assert "555" not in text


def test_stored_outlines_come_back_the_same_or_are_refused():
    outlines = outlines_for(squares(**BOS), data(["Bo", "Arlo", "X"]), [("X", "Arlo")])
    content = stored.to_bytes(outlines)
    back = stored.from_bytes(content)
    for part in ("geojson", "ids", "unused", "shared", "report"):
        assert getattr(back, part) == getattr(outlines, part)
    with pytest.raises(InputError, match="damaged"):
        stored.from_bytes(content[:-9])
    with pytest.raises(InputError, match="later version"):
        stored.from_bytes(gzip.compress(json.dumps({"format": stored.FORMAT + 1}).encode()))


def test_yemens_governorates(reference_dir):
    folder = reference_dir / "districts"
    dataset = with_total(read_files([folder / "yemen_cholera.csv.gz"]))
    boundaries = boundaries_from_file(folder / "yemen_governorates_shapefile.zip")
    outlines = outlines_for(boundaries, dataset)
    report = outlines.report
    assert len(report.matched) == 20
    assert all(entry == (entry.place, entry.place, "code") for entry in report.matched)
    assert (report.unmatched, report.unused) == (["Moklla", "Say'on"], ["Hadramaut", "Socotra"])
    # The port of Aden lies at 45.0 east, 12.8 north.
    west, south, east, north = outlines.bounds_of(outlines.ids_of("Aden"))
    assert west < 45.0 < east
    assert south < 12.8 < north < 13.5
    assert len(outlines.geojson) < 100_000

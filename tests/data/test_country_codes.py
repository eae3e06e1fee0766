"""Countries are found and drawn by their ISO codes of two letters, and states never are."""

import pytest

from cfr_dash.data.country_names import country_codes, two_letter_code
from cfr_dash.data.reading import read_files
from cfr_dash.web.pages.compare.world import has_map


def table_of(tmp_path, header, places):
    rows = [f"2024-03-0{day},{place},{9 - day},1" for day in (1, 2, 3) for place in places]
    path = tmp_path / "counts.csv"
    path.write_text("\n".join([f"date,{header},new_cases,new_deaths", *rows]))
    return read_files([path])


def test_countries_are_found_by_either_code(tmp_path):
    places = ["Namibia,NA", "Kenya,KE", "Greece,EL", "Peru,PE", "Chad,TD", "Russian Federation,RU"]
    places += ["Mali,ML", "Nepal,NP"]
    dataset = table_of(tmp_path, "country,country_code", places)
    assert set(dataset.iso_codes) == {"NAM", "KEN", "GRC", "PER", "TCD", "RUS", "MLI", "NPL"}
    assert has_map(dataset)
    for code in ("NA", "nam"):
        assert dataset.places[dataset.row_of(code)].name == "Namibia"


@pytest.mark.parametrize("header", ["state,code", "location,code", "country,country_code"])
@pytest.mark.parametrize(
    "places",
    [
        ["Georgia,GA", "California,CA", "Delaware,DE", "Indiana,IN"],
        ["Pernambuco,PE", "Bahia,BA", "Sergipe,SE", "Roraima,RO"],
        ["Niger,NI", "Kano,KN", "Lagos,LA", "Benue,BE"],
        ["Georgia,GA", "Niger,NI"],
        ["Germany,GM", "France,FR", "Austria,AU", "Switzerland,SZ"],
    ],
    ids=["United States", "Brazil", "Nigeria", "named like countries", "FIPS"],
)
def test_other_codes_of_two_letters_are_not_taken_for_countries(tmp_path, header, places):
    dataset = table_of(tmp_path, header, places)
    assert not any(dataset.iso_codes)
    assert not has_map(dataset)


@pytest.mark.parametrize("code", ["MMR", "COD", "DEU", "FRA", "TLS", "YEM"])
def test_a_retired_code_is_never_given(code):
    assert country_codes(["Peru", "Other"], ["PE", two_letter_code(code)]) == ["PER", code]


@pytest.mark.parametrize(
    "name",
    [
        "who_weekly_2025-09.csv.gz",
        "who_daily_2021-02.csv.gz",
        "ecdc_weekly_2023.csv.gz",
        "ecdc_daily_2020-09.csv.gz",
    ],
)
def test_publishers_countries_are_on_the_map(real_data, name):
    dataset = real_data(name)
    assert has_map(dataset)
    assert dataset.iso_codes.count(None) <= 2
    assert dataset.row_of("GR") == dataset.row_of("GRC") == dataset.row_of("Greece")

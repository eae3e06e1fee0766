import gzip
import logging
import mimetypes
import re
from dataclasses import replace

import pytest

from cfr_dash import __version__
from cfr_dash.data.sources.loader import Loader
from cfr_dash.errors import InputError, log_fault
from cfr_dash.settings import Settings
from cfr_dash.web.app import create_app
from cfr_dash.web.pages import PAGES
from tests.driving import ask
from tests.samples import counts_csv
from tests.servers import FileServer, Reply


def client_with(settings, **changes):
    return create_app(replace(settings, **changes)).server.test_client()


def test_the_prefix_may_be_kept_or_stripped(settings):
    client = client_with(settings, url_prefix="/tools/cfr/")
    for path in ("/tools/cfr/compare", "/compare"):
        scripts = re.findall(r'<script src="([^"]+)"', client.get(path).text)
        assert scripts
        assert all(source.startswith("/tools/cfr/") for source in scripts)
    assert client.get("/tools/cfr?lag=3").location == "/tools/cfr/?lag=3"
    assert client.get("/tools/cfr/nowhere").status_code == 404


def test_static_files_are_compressed_and_cached_and_nothing_else_is_cached(client):
    index = client.get("/")
    assert index.headers["Cache-Control"] == "no-store"
    for source in re.findall(r'<(?:script src|link rel="stylesheet" href)="([^"]+)"', index.text):
        response = client.get(source, headers={"Accept-Encoding": "gzip, br"})
        assert "max-age=31536000" in response.headers["Cache-Control"], source
        assert "Content-Encoding" in response.headers or len(response.data) < 500, source
        response.close()


def test_scripts_keep_their_type_where_the_system_calls_them_text(settings, monkeypatch):
    mimetypes.init()
    for suffix in (".js", ".css", ".svg"):
        monkeypatch.setitem(mimetypes.types_map, suffix, "text/plain")
    client, kinds = client_with(settings), set()
    for source in re.findall(r'<(?:script src|link [^>]*href)="([^"]+)"', client.get("/").text):
        with client.get(source) as response:
            kinds.add((source.partition("?")[0].rpartition(".")[2], response.mimetype))
    assert kinds == {("js", "text/javascript"), ("css", "text/css"), ("svg", "image/svg+xml")}


def test_a_remembered_library_comes_in_the_encoding_that_its_label_says(client):
    source = re.findall(r'<script src="([^"]+)"', client.get("/").text)[0]
    plain = client.get(source).data
    client.get(source, headers={"Accept-Encoding": "br"})
    assert gzip.decompress(client.get(source, headers={"Accept-Encoding": "gzip"}).data) == plain


def test_compressed_answers_are_never_shared_between_requests(client):
    first, second = (
        client.get(f"/download/estimates.csv?method={method}", headers={"Accept-Encoding": "gzip"})
        for method in ("naive", "lagged")
    )
    assert first.headers["Content-Encoding"] == "gzip"
    assert first.data != second.data


def test_the_policy_allows_no_inline_script_and_frames_only_from_here(client):
    policy = dict(
        rule.split(" ", 1)
        for rule in client.get("/").headers["Content-Security-Policy"].split("; ")
    )
    assert "unsafe" not in policy["script-src"]
    assert policy["default-src"] == policy["frame-ancestors"] == "'self'"


def test_no_parameter_reads_a_path_or_fetches_an_address(client, tmp_path):
    (tmp_path / "secret.csv").write_text(counts_csv(places=["Secret"]))
    with FileServer(Reply(counts_csv(places=["Secret"]).encode())) as server:
        for target in (server.url, tmp_path / "secret.csv", "../secret", "upload-../../secret.csv"):
            for name in ("data", "edition", "location"):
                assert (
                    client.get("/download/estimates.csv", query_string={name: target}).status_code
                    == 400
                )
            assert ask(client.post, PAGES[0], "", str(target))["results"]["hidden"]
        assert server.requests == []


def test_health_describes_the_data(settings, tmp_path):
    (tmp_path / "counts.csv").write_text(counts_csv())
    settings = replace(settings, data=str(tmp_path / "counts.csv"))
    loader = Loader(settings)
    loader.load_now()
    response = create_app(settings, loader).server.test_client().get("/healthz")
    loader.stop()
    health = response.json
    assert (response.status_code, health["status"], health["version"]) == (200, "ok", __version__)
    assert (health["source"], health["last_count"]) == ("counts.csv", "2021-04-30")
    assert health["age_days"] > 1000
    assert health["loader"]["state"] == "idle"


def test_health_fails_without_the_configured_data_but_not_on_the_demonstration(settings, client):
    assert client.get("/healthz").json["simulated"]
    response = client_with(settings, data="http://127.0.0.1:9/never-asked.csv").get("/healthz")
    assert (response.status_code, response.json["status"]) == (503, "failing")


def test_logs_hold_no_query_string_and_no_error_text(client, caplog):
    caplog.set_level(logging.INFO)
    secret = "upload-" + "secret"
    client.get(f"/download/estimates.csv?data={secret}")
    client.post("/_dash-update-component", json={"output": secret})
    log_fault("A test", ValueError(secret))
    assert "GET /download/<name> answered 400" in caplog.text
    assert "ValueError" in caplog.text
    assert secret not in caplog.text


def test_title_and_accent(settings):
    page = client_with(settings, title="R&D <rates>", accent="#7a1f3d").get("/").text
    assert "<title>R&amp;D &lt;rates&gt;</title>" in page
    assert "--accent: #7a1f3d" in page


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("url_prefix", "tools/cfr", "/tools/cfr/"),
        ("url_prefix", "/", "/"),
        ("frame_ancestors", "self, https://intranet.example", "'self' https://intranet.example"),
        ("accent", "7A1F3D", "#7A1F3D"),
    ],
)
def test_settings_are_read_leniently(name, text, value):
    assert getattr(Settings.from_environment({f"CFR_DASH_{name.upper()}": text}), name) == value


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("URL_PREFIX", "/a b/"),
        ("URL_PREFIX", "/../"),
        ("FRAME_ANCESTORS", "*; script-src *"),
        ("ACCENT", "red"),
        ("ACCENT", "#ffee00"),
    ],
)
def test_bad_settings_are_refused(name, text):
    with pytest.raises(InputError, match=f"CFR_DASH_{name}"):
        Settings.from_environment({f"CFR_DASH_{name}": text})

"""The documented nginx configuration, in front of two instances that share a cache folder."""

import shutil
import sys
from contextlib import ExitStack, contextmanager, suppress
from urllib.parse import urlsplit

import pytest
import requests
from playwright.sync_api import expect

from tests.browser.actions import SIGN_IN, caption, downloaded, key, settled, shared, upload
from tests.driving import free_port, running
from tests.samples import JHU, counts_csv
from tests.servers import PATIENCE, FileServer, Reply, eventually

AROUND = """
daemon off; master_process off; pid {folder}/nginx.pid; error_log {folder}/error.log warn;
events {{}}
http {{
    log_format instances $upstream_addr;
    client_body_temp_path {folder}/body; proxy_temp_path {folder}/proxy;
    fastcgi_temp_path {folder}/f; uwsgi_temp_path {folder}/u; scgi_temp_path {folder}/s;
    access_log off;
    upstream cfr_dash {{ {servers} }}
    server {{ listen 127.0.0.1:{port}; {location} }}
}}
"""


@pytest.fixture(scope="module")
def instances(browser, reference_dir, shared_cache, pytestconfig):
    if not shutil.which("nginx"):
        pytest.skip("nginx was not found on PATH")
    settings = {
        "CFR_DASH_URL_PREFIX": "/cfr",
        "CFR_DASH_CACHE_DIR": shared_cache,
        "CFR_DASH_DATA": reference_dir / "data" / JHU,
    }
    with ExitStack() as stack:
        addresses = []
        for _ in range(2):
            addresses.append(address := f"127.0.0.1:{free_port()}")
            command = [
                sys.executable,
                "-m",
                "gunicorn",
                "app:server",
                "--bind",
                address,
                "--workers",
                1,
            ]
            stack.enter_context(
                running(command, f"http://{address}/", cwd=pytestconfig.rootpath, **settings)
            )
            eventually(lambda: requests.get(f"http://{addresses[-1]}/healthz", timeout=PATIENCE).ok)
        yield addresses


@contextmanager
def proxy(documented, instances, folder, *, strip=False, quiet=False):
    (folder / "users").write_text("{username}:{{PLAIN}}{password}\n".format(**SIGN_IN))
    location = documented.replace("/etc/nginx/cfr-dash.htpasswd", str(folder / "users"))
    location = location.replace("access_log off;", f"access_log {folder}/instances.log instances;")
    if not quiet:
        location = location.replace("error_log /dev/null;", "")
    if strip:
        location = location.replace("http://cfr_dash;", "http://cfr_dash/;", 1)
    port, servers = free_port(), " ".join(f"server {address};" for address in instances)
    (folder / "nginx.conf").write_text(
        AROUND.format(folder=folder, servers=servers, port=port, location=location)
    )
    address = f"http://127.0.0.1:{port}/cfr/"
    with running(["nginx", "-e", folder / "error.log", "-c", folder / "nginx.conf"], address):
        yield address


@pytest.mark.parametrize("strip", [False, True], ids=["prefix kept", "prefix stripped"])
def test_a_whole_session_behind_the_proxy(page, instances, tmp_path, pytestconfig, strip):
    documented = (pytestconfig.rootpath / "deploy" / "nginx.conf").read_text()
    with proxy(documented, instances, tmp_path, strip=strip) as address:
        assert requests.get(address, timeout=PATIENCE).status_code == 401
        assert requests.get(f"{address}healthz", timeout=PATIENCE).json()["source"] == JHU

        asked = []
        page.on("request", lambda request: asked.append(request.url))
        page.goto(f"{address}?location=Peru")
        settled(page)
        expect(key(page)).to_have_count(3)
        page.get_by_role("link", name="Compare").click()
        expect(page.locator(".choroplethlocation").first).to_be_attached()

        page.get_by_role("link", name="Data", exact=True).click()
        upload(page, ("mine.csv", counts_csv(days=2000)))
        page.get_by_role("button", name="Use this data").click()
        expect(caption(page)).to_contain_text("mine.csv")
        settled(page)
        assert b"\nAll places,2021-" in downloaded(page, shared(page, "CSV"))
        assert [url for url in asked if not url.startswith((address, "data:", "blob:"))] == []
        page.close()

    assert set(instances) <= set((tmp_path / "instances.log").read_text().split())
    assert (
        "request body is buffered to a temporary file" not in (tmp_path / "error.log").read_text()
    )


@pytest.mark.slow
@pytest.mark.parametrize("quiet", [True, False], ids=["as documented", "with an error log"])
def test_no_token_reaches_the_error_log(tmp_path, pytestconfig, quiet):
    if not shutil.which("nginx"):
        pytest.skip("nginx was not found on PATH")
    documented = (pytestconfig.rootpath / "deploy" / "nginx.conf").read_text()
    with (
        FileServer(Reply(b"lost", cut_at=0)) as broken,
        proxy(documented, [urlsplit(broken.url).netloc], tmp_path, quiet=quiet) as address,
    ):
        for password in (SIGN_IN["password"], "mistyped"):
            with suppress(requests.RequestException):
                sign_in = SIGN_IN["username"], password
                requests.get(f"{address}?data=upload-secret", auth=sign_in, timeout=PATIENCE)
    assert ("secret" in (tmp_path / "error.log").read_text()) != quiet

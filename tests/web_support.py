"""One server and one browser for the tests of the web page, and the steps that they share."""

import http.client
import json
import time
from contextlib import closing
from urllib.parse import urlsplit

import pytest

from conftest import _skip_or_fail
from timing.web import LAPTOP, chromium, find_chromium, served

PATIENCE = 90  # s; it is reached only when a test fails
NITROGEN = {
    "name": "Purge",
    "gas.molar_mass": "28.013 kg/kmol",
    "gas.gamma": "1.4",
    "service.0.flow": "1 kg/s",
    "service.0.inlet_pressure": "9 bar",
    "service.0.outlet_pressure": "5 bar",
    "service.0.inlet_temperature": "20 degC",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with served(tmp_path_factory.mktemp("web") / "runs") as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    if not find_chromium():
        _skip_or_fail("Chromium is not on the PATH. On Debian, install the package chromium.")
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser, server):
    """On a laptop's screen. A script's error, a breach of the security policy or a request elsewhere fails the test."""
    from playwright.sync_api import expect

    expect.set_options(timeout=1000 * PATIENCE)
    problems = []
    for draft in server.runs.glob(".drafts-*/*.json"):  # of earlier tests
        draft.unlink()
    with closing(browser.new_context(viewport={"width": LAPTOP[0], "height": LAPTOP[1]})) as context:
        context.set_default_timeout(1000 * PATIENCE)
        context.on("weberror", lambda error: problems.append(str(error.error)))
        context.on("console", lambda line: "Security Policy" in line.text and problems.append(line.text))
        context.on("request", lambda asked: asked.url.startswith(server.address) or problems.append(asked.url))
        opened = context.new_page()
        opened.goto(server.address)
        opened.get_by_role("heading", name="Start from an example").wait_for()
        yield opened
    assert problems == []


def send(server, path, body=None, **headers):
    """The status, the headers and the body. A path is sent as it is, and is under the token unless it starts with /."""
    address = urlsplit(server.address)
    with closing(http.client.HTTPConnection(address.netloc, timeout=PATIENCE)) as connection:
        method = "GET" if body is None else "POST"
        connection.request(method, path if path.startswith("/") else address.path + path, body, headers)
        response = connection.getresponse()
        return response.status, response.headers, response.read()


def ask(server, question, expected=200, **values):
    status, _, body = send(server, f"api/{question}", json.dumps(values))
    assert status == expected, body
    return json.loads(body)


def until(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return found


def ended(server, run):
    return until(lambda: not (job := ask(server, "progress", run=run))["is_under_way"] and job)


def field(page, label):
    return page.get_by_label(label, exact=True).and_(page.locator("input, select, textarea"))


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def open_tab(page, name):
    page.get_by_role("tab", name=name).click()


def open_case(page, tree, name="case.yaml"):
    page.set_input_files("#case-file", {"name": name, "mimeType": "text/plain", "buffer": json.dumps(tree).encode()})
    until(lambda: page.input_value("#field-name") == tree["name"])


def downloaded(page, control):
    with page.expect_download() as download:
        control.click()
    return download.value.path()


def shown_run(page):
    return urlsplit(page.url).fragment.removeprefix("valve/")


def fits_the_screen(page):
    """Nothing scrolls sideways, and the page as a whole does not scroll at all."""
    return page.evaluate(
        """[...document.querySelectorAll("html, .sheet, .duties, .result, .panel, .page")].every(
          (node) => node.scrollWidth <= node.clientWidth) && document.documentElement.scrollHeight <= innerHeight"""
    )

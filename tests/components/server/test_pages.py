"""Every tab and download of every analysis, as the server sends them."""

import gzip
import html
import http.client
import json
import os
from contextlib import closing
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest

import aerorisk
from aerorisk.components.base import links
from aerorisk.components.results import catalogue
from aerorisk.core import registry
from aerorisk.core.runs import studies
from support.server import Server
from support.studies import SMALL, finished

CASES = [(name, SMALL[name]) for name in registry.NAMES] + [
    ("adw", {"trials": 1000, "violation_ft": 50}),
    ("adw", {"trials": 50_000, "first_operation": "departure", "variable": "delay", "tls": 1e-4}),
    ("encounters", {"encounters": 100, "importance_sampling": False}),
    ("sro", registry.get("sro").presets["Fitted to notional landings"]),
    ("sro", {"mean_interarrival_s": 60}),
]


@pytest.fixture(scope="module")
def server(shared_home):
    with Server(os.environ["AERORISK_HOME"]) as started:
        yield started


@pytest.mark.parametrize(("name", "fields"), CASES)
def test_every_tab_and_download_is_served(server, name, fields):
    run_id, view = finished(name, **fields), catalogue.get(name)
    stored = aerorisk.load_run(run_id)
    for section in (each for each in view.sections if each.applies(*stored)):
        asked = {f"{name}--shown.data": {"run": run_id}, f"{name}--tabs.value": section.key}
        status, body = server.callback(f"{name}--section.children", asked, {f"{name}--view.data": {}})
        assert status == 200
        assert json.loads(body)["response"][f"{name}--tabs"]["value"] == section.key
    for what in (
        "report.html",
        "study.json",
        *(each.filename for each in view.exports if each.applies(*stored)),
    ):
        status, body, _ = server.request(f"/download/run/{run_id}/{what}")
        assert status == 200 and len(body) > 50


def test_a_link_names_the_model_even_where_it_is_the_default():
    assert "model=" in links.query(studies.validate({"analysis": "encounters"}).model_dump(mode="json"))


@pytest.mark.parametrize("name", registry.NAMES)
def test_each_examples_link_holds_its_whole_study(name):
    for changes in registry.get(name).presets.values():
        study = studies.validate({"analysis": name, **changes})
        query = dict(parse_qsl(links.query(study.model_dump(mode="json"))[1:], keep_blank_values=True))
        assert studies.validate(links.parse(name, query).values) == study


def test_responses_are_compressed_and_scripts_may_be_kept(server):
    status, body, headers = server.request("/plotly.js?m=1", Accept_Encoding="gzip")
    assert (status, headers["Content-Encoding"]) == (200, "gzip") and "max-age" in headers["Cache-Control"]
    assert len(gzip.decompress(body)) > 2 * len(body)


def test_a_move_from_a_runs_permanent_page_takes_its_study(server):
    origin = f"/r/{finished('paired', **SMALL['paired'])}"
    with closing(http.client.HTTPConnection(urlsplit(server.url).netloc)) as connection:
        connection.request("GET", f"/go/paired-simulation?{urlencode({'trials': 20_000, 'from': origin})}")
        query = dict(parse_qsl(urlsplit(connection.getresponse().headers["Location"]).query))
    assert (query["crosswind_kt"], query["trials"]) == ("5", "20000")


def test_the_first_response_holds_the_verdict_as_text(server):
    name = "<img src=x onerror=alert(1)>"
    page = server.request(f"/ols?{urlencode({'obstacles': json.dumps([{'name': name}])})}")[1].decode()
    first_look = page.partition('id="first-look"')[2].partition("<footer>")[0]
    assert html.escape(name) in first_look and "<img" not in first_look and "Plotly.newPlot" in first_look
    for route in ("/adw?trials=123456", "/sro?rot_mean_s=-1", "/sro?colour=red", "/r/0", "/runs"):
        status, body, _ = server.request(route)
        assert status == 200 and b"first-look" not in body

"""Downloads, against a server on loopback."""

import json
import ssl
import threading
import time
import urllib.error
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlparse

import pytest

import econ_models as em
from econ_models.data import fetch

IMF = {
    "data": {
        "dataSets": [{"series": {"0:0": {"observations": {"1": ["11.5"], "0": ["10"]}}}}],
        "structures": [
            {
                "dimensions": {
                    "observation": [{"values": [{"value": "2020-M01"}, {"value": "2020-M02"}]}]
                }
            }
        ],
    }
}


@pytest.fixture
def serve(monkeypatch):
    """`serve(answer)`: `answer(path, query)` gives a status, or a body. Returns the request log."""
    requests, answers = [], []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            address = urlparse(self.path)
            requests.append(self.path)
            reply = answers[-1](address.path, {k: v[0] for k, v in parse_qs(address.query).items()})
            self.send_response(reply if isinstance(reply, int) else 200)
            self.end_headers()
            self.wfile.write(reply if isinstance(reply, bytes) else json.dumps(reply).encode())

        def log_message(self, *_):
            pass

    server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    for service in fetch.SERVICES:
        monkeypatch.setenv(f"ECON_MODELS_{service}_URL", f"http://127.0.0.1:{server.server_port}")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(fetch, "PAUSE_SECONDS", 0)

    def start(answer):
        answers.append(answer)
        return requests

    start.server = server
    yield start
    server.shutdown()
    server.server_close()


def test_a_download_is_retried_and_stored_with_its_source(serve, tmp_path, read_json, monkeypatch):
    replies = iter([503, b'{"data": {"dataS', IMF])
    serve(lambda *_: next(replies))
    (tmp_path / "iran_cpi.csv").write_bytes(b"my longer series")
    em.fetch("iran_cpi", tmp_path)
    monkeypatch.setenv("ECON_MODELS_DATA", str(tmp_path))
    assert em.load("iran_cpi").cpi.rename(str).to_dict() == {"2020-01": 10, "2020-02": 11.5}
    assert "IRN.CPI" in read_json(tmp_path / "iran_cpi.source.json")["source"][0]
    assert b"my longer series" in [path.read_bytes() for path in tmp_path.glob("iran_cpi.*.csv")]


@pytest.mark.parametrize(
    ("name", "answer", "message", "calls"),
    [
        ("iran_gold_dollar", lambda *_: 403, "in a browser", 1),
        ("iran_gold_dollar", lambda *_: 500, "HTTP 500", 4),
        ("iran_gold_dollar", lambda *_: {"data": []}, "no quotes", 1),
        ("world_growth", lambda *_: [{"message": [{"value": "Not valid"}]}], "Not valid", 1),
        ("world_growth", lambda *_: [{"total": 0}, None], "no data", 1),
        ("world_growth", lambda *_: b"<html>Log in</html>", "not data", 4),
        ("iran_cpi", lambda *_: {"other": 1}, "unknown layout", 1),
        ("iran_cpi", lambda *_: time.sleep(0.5) or 500, "timed out", 4),
    ],
)
def test_a_failure_leaves_the_old_file(serve, tmp_path, name, answer, message, calls):
    requests = serve(answer)
    (tmp_path / f"{name}.csv").write_bytes(b"old")
    with pytest.raises(em.InputError, match=message):
        em.fetch(name, tmp_path, timeout=0.2 if message == "timed out" else 20)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]
    assert 1 <= len(requests) <= calls


def test_offline_says_how_to_pass_a_file(serve, tmp_path):
    serve.server.shutdown()
    serve.server.server_close()
    with pytest.raises(em.InputError, match="offline.*--saved FILE"):
        em.fetch("iran_cpi", tmp_path)


def test_paging_through_recorded_replies(serve, outside, tmp_path, read_json):
    folder = outside / "user_files"

    def answer(path, query):
        if "page" in query:
            return read_json(folder / f"worldbank_api/FP.CPI.TOTL.ZG_page{query['page']}.json")
        reply = read_json(folder / f"tgju_api_{path.split('/')[-1]}.json")
        return reply | {"data": reply["data"][int(query["start"]) :][:1500]}

    serve(answer)
    assert em.read(em.fetch("world_growth", tmp_path)).IRN.count() == 66
    prices = em.read(em.fetch("iran_gold_dollar", tmp_path))
    assert prices.equals(em.read(outside / "data/iran_gold_dollar.csv"))

    serve(lambda path, query: answer(path, {"page": 1}))
    with pytest.raises(em.InputError, match="50 of 66"):
        em.fetch("world_growth", tmp_path)


def test_replies_saved_by_a_browser_take_the_place_of_a_download(tmp_path):
    def reply(price, total=2):
        rows = [[*[price] * 4, "", "", f"2020/01/0{d}", f"1398/10/1{d}"] for d in (1, 2)]
        (path := tmp_path / f"{price}.json").write_text(
            json.dumps({"data": rows, "recordsFiltered": total}), "utf-8"
        )
        return path

    gold, dollar = reply("900"), reply("7")
    assert em.read(
        em.fetch("iran_gold_dollar", tmp_path, saved=[gold, dollar])
    ).max().to_dict() == {"gold": 900, "dollar": 7}
    for saved, cause in [
        ([gold], "price_dollar_rl"),
        ([dollar, gold], "must be gold's"),
        ([reply("800", 9), dollar], "only one page"),
    ]:
        with pytest.raises(em.InputError, match=cause):
            em.fetch("iran_gold_dollar", tmp_path, saved=saved)


def test_a_certificate_error_is_not_called_being_offline(tmp_path, monkeypatch):
    def refuse(*_, **__):
        raise urllib.error.URLError(ssl.SSLCertVerificationError("expired"))

    monkeypatch.setattr("urllib.request.urlopen", refuse)
    with pytest.raises(em.InputError, match="certificate was not accepted.*per_page=30000"):
        em.fetch("world_growth", tmp_path)


def test_imf_series_are_named_by_their_codes(read):
    dimensions = {
        "series": [{"values": [{"id": "IRN"}, {"id": "TUR"}]}, {"values": [{"id": "CPI"}]}],
        "observation": [{"values": [{"value": "2020-M01"}, {"value": "2020-M02"}]}],
    }
    series = {f"{k}:0": {"observations": {"0": [1.5], "1": [2.5]}} for k in (0, 1)}
    reply = json.dumps(
        {"data": {"dataSets": [{"series": series}], "structures": [{"dimensions": dimensions}]}}
    )
    assert list(read(reply)) == ["IRN", "TUR"]
    assert list(read(reply, columns="series 1:0")) == ["TUR"]

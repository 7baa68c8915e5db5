"""What the server refuses, what it keeps, and how it starts and stops."""

import json
import os
import socket
import stat
import sys
import zipfile
from io import BytesIO
from pathlib import Path
from urllib.parse import quote, urlsplit
from urllib.request import url2pathname

import psutil
import pytest

import trimsizer
from support import TWO_STAGES
from timing.web import served
from web_support import NITROGEN, ask, ended, send, server, until

__all__ = ["server"]  # a fixture

SECRET = "not for the page"
START = json.dumps({"form": NITROGEN})


@pytest.fixture(scope="module")
def outside(server):
    """A file and a run beside the runs folder, and a run inside it with links to them."""
    design = trimsizer.rate(trimsizer.load_case(TWO_STAGES), "orifice")
    for folder in (server.runs.parent / "outer", server.runs / "inner"):
        trimsizer.write_run(design, folder, formats=[])
    (secret := server.runs.parent / "secret.yaml").write_text(f"source: {SECRET}\ncoefficients: {SECRET}\n")
    (server.runs / "linked").symlink_to(server.runs.parent / "outer")
    (server.runs / "inner" / "report.html").symlink_to(secret)
    return secret


def folders(server):
    return sorted(path.name for path in server.runs.iterdir())


def uploaded(server, name, text):
    return json.loads(send(server, f"upload/table?name={quote(name)}", text.encode())[2])["upload"]


def test_it_listens_on_loopback_only(server):
    sockets = psutil.Process(server.process.pid).net_connections()
    listening = [tuple(each.laddr) for each in sockets if each.status == psutil.CONN_LISTEN]
    assert listening == [("127.0.0.1", urlsplit(server.address).port)]


def test_every_request_needs_the_token_our_host_and_our_origin(server):
    address, before = urlsplit(server.address), folders(server)
    for path in ("/", "/static/main.js", "/wrong/", f"{address.path[:-2]}/", "/%C3%A9/", "/download/inner/result.json"):
        assert send(server, path)[0] == 403, path
    assert send(server, "/api/start", START)[0] == 403
    for host in (f"rebound.example:{address.port}", f"127.0.0.1.example:{address.port}", "127.0.0.1"):
        assert (send(server, "", Host=host)[0], send(server, "api/start", START, Host=host)[0]) == (403, 403)
    for origin in ("http://other.example", "null", f"http://127.0.0.1:{address.port + 1}"):
        assert send(server, "api/start", START, Origin=origin)[0] == 403
    assert folders(server) == before

    local = f"localhost:{address.port}"
    status, headers, _ = send(server, "", Host=local, Origin=f"http://{local}")
    assert (status, headers["Referrer-Policy"], headers["Set-Cookie"]) == (200, "no-referrer", None)
    assert "unsafe" not in headers["Content-Security-Policy"]
    assert "frame-ancestors 'none'" in headers["Content-Security-Policy"]


def test_no_request_reaches_outside_the_runs_folder(server, outside):
    for name in ("../secret.yaml", "inner/../../secret.yaml", "..%2Fsecret.yaml", outside, "inner/report.html", "%00"):
        for route in ("download", "view", "static"):
            status, _, body = send(server, f"{route}/{name}")
            assert (status in (403, 404), SECRET.encode() in body) == (True, False), name
    for run in ("../outer", str(outside.with_name("outer")), "linked", "", "."):
        for question in ("run", "files", "write-files", "resume", "list", "fields"):
            ask(server, question, 403, run=run)
        ask(server, "adopt", 403, run=run, letter="B", digest="")
    ask(server, "columns", 403, upload="../../secret.yaml")
    assert send(server, "zip/linked")[0] == 403
    assert "report.html is a link" in ask(server, "write-files", 403, run="inner")["message"]
    assert zipfile.ZipFile(BytesIO(send(server, "zip/inner")[2])).namelist() == ["inner/result.json"]
    assert "linked" not in [each["run"] for each in ask(server, "runs")["runs"]]
    assert ask(server, "run", run="inner")["view"]["name"] == "Two stages"


@pytest.mark.parametrize("key", ["calibration", " Calibration"])
def test_a_case_names_no_file_outside_the_runs_folder(server, outside, key):
    for name in (str(outside), "../secret.yaml", "..\\secret.yaml", "inner/report.html", "~/secret.yaml"):
        for question in ("start", "save", "preview"):
            refusal = ask(server, question, 422, form=NITROGEN | {key: name})
            assert [fault["field"] for fault in refusal["faults"]][:1] == ["calibration"]
            assert SECRET not in json.dumps(refusal)
    status, _, body = send(server, "upload/case?name=a.yaml", f"gas: {{name: air}}\n{key.strip()}: {outside}".encode())
    assert (status, json.loads(body)["calibration"]) == (200, str(outside))


def test_a_list_names_no_file_and_writes_only_inside_the_runs_folder(server, outside):
    head, row = "name,MW,k,P1 [bar],P2 [bar],T1 [K],flow [kg/s],xt", "../../../escaped,29,1.4,9,5,300,1,0.7"
    named = uploaded(server, "a.csv", f"{head},calibration\n{row},{outside}\n")
    assert "calibration" in ask(server, "start-list", 422, upload=named, title="a")["message"]
    sweep = uploaded(server, "a.yaml", f"base: {outside}\nvary: {{service.flow: [1 kg/s]}}\n")
    assert "not a table" in ask(server, "start-list", 422, upload=sweep, title="a")["message"]
    table = uploaded(server, "../../b.csv", f"{head}\n{row}\n")
    ask(server, "start-list", 422, upload=table, title="a", base={"calibration": str(outside)})

    before = sorted(server.runs.parent.iterdir())
    run = ask(server, "start-list", upload=table, title="../../list", base={"limits.margin": "5 %"})["run"]
    assert (run, ended(server, run)["state"]) == ("list", "done")
    (valve,) = ask(server, "list", run=run)["valves"]
    assert trimsizer.load_result(server.runs / valve["run"]).case["limits"]["margin"] in ("5 %", "5.0 %", 0.05)
    assert ask(server, "run", run=valve["run"])["view"]["command"] == "cv"
    assert sorted(server.runs.parent.iterdir()) == before
    policy = send(server, "view/list/index.html")[1]["Content-Security-Policy"]
    assert policy.startswith("sandbox; default-src 'none'")


@pytest.mark.parametrize(
    ("path", "megabytes"), [("upload/case?name=a.yaml", 1), ("upload/table?name=a.csv", 50), ("api/check", 1)]
)
def test_uploads_have_the_command_lines_size_limits(server, path, megabytes):
    status, _, body = send(server, path, b" " * (megabytes * 10**6 + 1))
    assert (status, f"{megabytes} MB" in json.loads(body)["message"]) == (413, True)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.yaml", b"gas: [1"),
        ("a.yaml", b"just words"),
        ("a.xlsx", b"PK\x03\x04"),
        ("a.json", b'{"schema_version": 1}'),
    ],
)
def test_a_file_that_is_no_case_is_refused_by_its_own_name(server, name, content):
    status, _, body = send(server, f"upload/case?name={name}", content)
    assert (status, json.loads(body)["message"].startswith(name)) == (422, True)


def test_a_malformed_request_is_refused(server):
    assert send(server, "api/check", b"{")[0] == 400
    assert "solver" in ask(server, "start", 400, form=NITROGEN, solver="/bin/sh")["message"]


def test_a_result_that_a_command_has_replaced_does_not_open_with_the_old_form(server):
    run = ask(server, "start", form=NITROGEN | {"valve.xt": "0.7"})["run"]
    assert ended(server, run)["state"] == "done"
    assert ask(server, "run", run=run)["form"]["service.0.flow"] == "1 kg/s"
    trimsizer.write_run(
        trimsizer.rate(trimsizer.load_case(TWO_STAGES), "orifice"), server.runs / run, formats=[], force=True
    )
    form = ask(server, "run", run=run)["form"]
    assert (form["trim.bores"], "service.0.flow" in form) == ("6 mm, 8 mm", False)


def test_a_dead_worker_is_replaced(server):
    ask(server, "check", form=NITROGEN)
    workers = [each for each in psutil.Process(server.process.pid).children() if "spawn_main" in str(each.cmdline())]
    for worker in workers:
        worker.kill()
    # A process shows as a zombie before its other threads have ended, and only then can its parent see that it is dead.
    until(lambda: all(each.status() == psutil.STATUS_ZOMBIE and each.num_threads() == 1 for each in workers))
    assert (len(workers) > 1, ask(server, "check", form=NITROGEN)["faults"]) == (True, [])


def test_a_cancelled_list_keeps_its_finished_valves_and_leaves_no_process(server):
    rows = [f"V{number},29,1.4,9,5,300,{number},0.7" for number in range(1, 2001)]
    table = uploaded(server, "long.csv", "\n".join(["name,MW,k,P1 [bara],P2 [bara],T1 [K],flow [kg/s],xt", *rows]))
    run = ask(server, "start-list", upload=table, title="long")["run"]
    until(lambda: len(list((server.runs / run).glob("cases/*/result.json"))) > (os.cpu_count() or 1))
    of_the_batch = [each for worker in psutil.Process(server.process.pid).children() for each in worker.children()]
    ask(server, "cancel", run=run)
    listed = ask(server, "list", run=run)
    assert (listed["job"]["state"], set(listed["counts"])) == ("cancelled", {"done", "cancelled"})
    assert of_the_batch
    assert not any(each.is_running() for each in of_the_batch)


def test_the_token_is_on_no_command_line_and_a_stop_loses_no_case(tmp_path, server):
    """The browser here is a script that notes its arguments."""
    (script := tmp_path / "browser").write_text(f'#!/bin/sh\necho "$@" > "{tmp_path}/arguments"\n')
    script.chmod(0o755)
    with served(tmp_path / "runs", "--port", "0", environment={"BROWSER": str(script)}) as own:
        noted = until(lambda: (tmp_path / "arguments").exists() and (tmp_path / "arguments").read_text().strip())
        opener = Path(url2pathname(urlsplit(noted).path))
        assert own.address in opener.read_text()
        assert [stat.S_IMODE(path.stat().st_mode) for path in (opener, opener.parent)] == [0o600, 0o700]
        run = ask(own, "start", form=NITROGEN)["run"]
        family = [process := psutil.Process(own.process.pid), *process.children(recursive=True)]
        token = urlsplit(own.address).path.strip("/")
        assert token not in str([noted, *((each.cmdline(), each.environ()) for each in family)])
    assert own.process.returncode == 0
    until(lambda: all(not each.is_running() or each.status() == psutil.STATUS_ZOMBIE for each in family))
    assert folders(own) == [run]

    (own.runs / run / "result.json").unlink(missing_ok=True)  # on a very fast machine, it has one
    (own.runs / run).rename(server.runs / "moved")
    assert {"run": "moved", "state": "not finished"}.items() <= ask(server, "runs")["runs"][0].items()
    assert ask(server, "run", run="moved")["form"] == NITROGEN


def test_a_port_in_use_and_a_file_in_place_of_the_folder(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        refused = cli("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert (refused.exit_code, refused.stderr.startswith("--port")) == (2, True)
    Path("file").touch()
    refused = cli("serve", "--no-browser", "--runs", "file")
    assert (refused.exit_code, refused.stderr.startswith("--runs")) == (2, True)


def test_without_the_extra_it_says_how_to_install_it(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    refused = cli("serve")
    assert (refused.exit_code, ".[web]" in refused.stderr, Path("runs").exists()) == (3, True, False)

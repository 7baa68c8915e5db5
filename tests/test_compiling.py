"""Compiling on first use. A function of one line stands in for the model, which takes half a minute."""

import runpy
import subprocess
import sys

import pytest
from filelock import FileLock

from trimsizer_solvers import compiled

MODEL = """
from trimsizer_solvers.compiled import compiled

@compiled
def double(value):
    return 2 * value
"""
JOB = """
import pathlib, sys
import numba, model
from trimsizer_solvers import compiled

compiled.PACKAGE = pathlib.Path.cwd()
print("ready", flush=True)
sys.stdin.read()
print(model.double(21))
"""
ONCE = "Compiling the 1-D model. This takes about half a minute, and later runs will not repeat it."


@pytest.fixture
def package(tmp_path, monkeypatch):
    """An installation, with the user's cache beside it."""
    folder = tmp_path / "package"
    folder.mkdir()
    (folder / "model.py").write_text(MODEL)
    monkeypatch.setattr(compiled, "PACKAGE", folder)
    monkeypatch.setattr(compiled, "user_cache_path", lambda name: tmp_path / "home" / name)
    yield folder
    compiled._cache_folder.cache_clear()
    compiled._announce.cache_clear()


@pytest.fixture
def run(package, caplog):
    """Load the model and call it as a new process would, and return what was logged."""

    def messages():
        caplog.clear()
        compiled._cache_folder.cache_clear()
        compiled._announce.cache_clear()
        model = runpy.run_path(str(package / "model.py"), run_name=__name__)
        assert model["double"](21) == 42
        return caplog.messages

    return messages


def block(folder):
    """Put a file in the folder's place. Permissions would not stop root."""
    folder.touch()


def test_only_the_first_run_compiles_and_it_says_so(run, package):
    assert run() == [ONCE]
    assert run() == []
    assert list(package.glob("__pycache__/model-*/*/*.nbc"))


def test_a_cache_that_numba_cannot_use_is_not_replaced_in_silence(run, package):
    run()
    (machine_code,) = package.rglob("*.nbc")
    machine_code.unlink()
    assert run() == [ONCE]


def test_a_change_in_another_source_file_compiles_again(run, package):
    run()
    (package / "orifice").mkdir()
    (package / "orifice" / "stage.py").write_text("TOLERANCE = 1e-9")
    assert run() == [ONCE]


def test_every_file_with_compiled_code_is_among_the_sources():
    sources = {path for pattern in compiled.SOURCES for path in compiled.PACKAGE.glob(pattern)}
    marked = {path for path in compiled.PACKAGE.rglob("*.py") if "\n@compil" in path.read_text(encoding="utf-8")}
    assert marked
    assert marked <= sources


def test_a_read_only_installation_uses_the_users_cache(run, package, tmp_path):
    block(package / "__pycache__")
    assert run() == [ONCE]
    assert run() == []
    assert list(tmp_path.glob("home/trimsizer/model-*/*/*.nbc"))


def test_with_no_writable_cache_every_run_compiles_and_names_the_folder(run, package, tmp_path):
    block(package / "__pycache__")
    block(tmp_path / "home")
    for _ in range(2):
        (message,) = run()
        assert f"Every run will repeat it, because {tmp_path / 'home' / 'trimsizer'} cannot be written" in message


def test_a_run_that_waits_for_the_compiler_says_so(run, package, monkeypatch):
    run()
    other = FileLock(next(package.rglob("model-*")) / "lock")
    other.acquire()
    said = []

    def release_the_lock(message):
        said.append(message)
        other.release()

    monkeypatch.setattr(compiled, "QUIET_WAIT", 0.01)
    monkeypatch.setattr(compiled.log, "warning", release_the_lock)
    run()
    assert said == ["Waiting for another process, which is compiling the 1-D model."]


def test_processes_that_start_together_compile_once(package):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    jobs = [subprocess.Popen([sys.executable, "-c", JOB], cwd=package, text=True, **pipes) for _ in range(3)]
    assert [job.stdout.readline() for job in jobs] == ["ready\n"] * 3
    for job in jobs:
        job.stdin.close()
    said = ""
    for job in jobs:
        with job:
            assert job.stdout.read() == "42\n"
            said += job.stderr.read()
    assert said.count(ONCE) == 1

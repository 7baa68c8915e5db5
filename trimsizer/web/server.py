"""Listen on loopback, open the browser, and stop every worker at the end."""

import secrets
import signal
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path

import uvicorn

from trimsizer import CaseError
from trimsizer.case.faults import Fault
from trimsizer.web.api import Services
from trimsizer.web.drafts import Drafts
from trimsizer.web.guard import LOOPBACK, Guard
from trimsizer.web.jobs import Jobs
from trimsizer.web.routes import application
from trimsizer.web.runs import RunsFolder


def serve(folder: Path, port: int, open_browser: bool, announce: Callable[[str], None]) -> None:
    """Until Ctrl-C or SIGTERM. With port 0 the system chooses one. `announce` is given the whole address."""
    with ExitStack() as stack:
        listener = stack.enter_context(_listening(port))
        port, token = listener.getsockname()[1], secrets.token_urlsafe(24)
        runs, scratch = _folders(folder, stack)
        jobs = stack.enter_context(closing(Jobs()))
        drafts = Drafts(runs)
        drafts.remove_unclaimed_tables()
        app = Guard(application(Services(runs, scratch, drafts, jobs), token), port, token)
        config = uvicorn.Config(
            app,
            log_level="warning",
            access_log=False,  # it would hold the token
            lifespan="off",
            ws="none",
            proxy_headers=False,
            timeout_graceful_shutdown=2,
        )
        server = uvicorn.Server(config)
        for number in _stop_signals():  # uvicorn raises them again, and the stack must still unwind
            stack.callback(signal.signal, number, signal.signal(number, server.handle_exit))
        address = f"http://{LOOPBACK}:{port}/{token}/"
        announce(address)
        if open_browser:
            opener = _opening_page(address, scratch.root).as_uri()
            threading.Thread(target=webbrowser.open, args=(opener,), daemon=True).start()
        server.run([listener])


def _stop_signals() -> list[signal.Signals]:
    """A closed terminal stops it too, unless it was started under nohup."""
    numbers = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:
        numbers.append(signal.SIGHUP)
    return numbers


def _listening(port: int) -> socket.socket:
    try:
        listener = socket.create_server((LOOPBACK, port))
    except OSError as error:
        message = f"{port} cannot be used: {error.strerror}. Name another, or leave it out for a free one."
        raise CaseError("--port", [Fault((), message)]) from None
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def _folders(folder: Path, stack: ExitStack) -> tuple[RunsFolder, RunsFolder]:
    """The runs folder, and a hidden one inside it that only this user can read."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        root = folder.resolve()
        scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix=".serve-", dir=root))
    except OSError as error:
        message = f"{folder} cannot be used as a folder: {error.strerror}. Name one that you can write to."
        raise CaseError("--runs", [Fault((), message)]) from None
    return RunsFolder(root), RunsFolder(Path(scratch))


def _opening_page(address: str, private_folder: Path) -> Path:
    """A page that leads to the address. On the browser's command line, every user could read the token."""
    path = private_folder / "open.html"
    path.touch(mode=0o600)
    link = f'<a href="{address}">Open trimsizer</a>'
    path.write_text(f'<!doctype html><meta http-equiv="refresh" content="0;url={address}">{link}', encoding="ascii")
    return path

"""The addresses under the token: the page, its questions, uploads and downloads."""

import secrets
import shutil
from http import HTTPStatus
from pathlib import Path

from pydantic import ValidationError
from starlette.applications import Starlette
from starlette.background import BackgroundTask
from starlette.concurrency import run_in_threadpool
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response
from starlette.routing import Mount, Route

from trimsizer.case.spreadsheet.formats import UNREAD, WORKBOOKS
from trimsizer.web.api import QUESTIONS, Services
from trimsizer.web.refusal import RefusalError
from trimsizer.web.uploads import MAX_CASE_BYTES, MAX_TABLE_BYTES, read_body, save_upload

STATIC = Path(__file__).with_name("static")
# Stated here, because Windows' registry may give scripts a type that browsers refuse.
MEDIA_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
# A stored page runs no script, loads nothing, and is not of our origin, whoever wrote it.
STORED_PAGE_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'"


def application(services: Services, token: str) -> Starlette:
    routes = [
        Route("/", _page),
        Route("/static/{name}", _page),
        Route("/api/{question}", _answer, methods=["POST"]),
        Route("/upload/case", _open_case, methods=["POST"]),
        Route("/upload/table", _keep_table, methods=["POST"]),
        Route("/download/{name:path}", _download),
        Route("/view/{name:path}", _view),
        Route("/pdf/{units}/{name:path}", _pdf),
        Route("/zip/{name:path}", _zip),
    ]
    handlers = dict.fromkeys((RefusalError, OSError), _refused)
    app = Starlette(routes=[Mount(f"/{token}", routes=routes)], exception_handlers=handlers)
    app.state.services = services
    return app


def _services(request: Request) -> Services:
    services: Services = request.app.state.services
    return services


def _refused(_: Request, error: Exception) -> Response:
    if not isinstance(error, RefusalError):
        error = RefusalError(f"The runs folder cannot be used: {error}.", HTTPStatus.INTERNAL_SERVER_ERROR)
    return JSONResponse({"message": error.message, "faults": error.faults}, error.status)


def _page(request: Request) -> Response:
    name = request.path_params.get("name", "index.html")
    path = next((each for each in STATIC.iterdir() if each.name == name), None)
    if not path:
        raise RefusalError("The page has no such part.", HTTPStatus.NOT_FOUND)
    return FileResponse(path, media_type=MEDIA_TYPES.get(path.suffix))


async def _answer(request: Request) -> Response:
    kind = QUESTIONS.get(request.path_params["question"])
    if not kind:
        raise RefusalError(f"The questions are {', '.join(QUESTIONS)}.", HTTPStatus.NOT_FOUND)
    try:
        question = kind.model_validate_json(await read_body(request, MAX_CASE_BYTES, "The form"))
    except ValidationError as error:
        problems = "; ".join(f"{'.'.join(map(str, each['loc']))} {each['msg']}".strip() for each in error.errors())
        raise RefusalError(f"The request is malformed: {problems}. Reload the page.", HTTPStatus.BAD_REQUEST) from None
    return JSONResponse(await run_in_threadpool(question.answer, _services(request)))


async def _open_case(request: Request) -> Response:
    services, name = _services(request), request.query_params.get("name", "")
    is_text = not name.lower().endswith((*WORKBOOKS, *UNREAD, ".json"))
    path = await save_upload(request, services.scratch, MAX_CASE_BYTES if is_text else MAX_TABLE_BYTES)
    try:
        return JSONResponse(await run_in_threadpool(services.jobs.call, "opening.open_file", path, name))
    finally:
        shutil.rmtree(path.parent)


async def _keep_table(request: Request) -> Response:
    tables = _services(request).drafts.tables()
    return JSONResponse({"upload": tables.name_of(await save_upload(request, tables, MAX_TABLE_BYTES))})


def _download(request: Request) -> Response:
    path = _services(request).runs.file(request.path_params["name"])
    return FileResponse(path, filename=path.name, media_type="application/octet-stream")


def _view(request: Request) -> Response:
    path = _services(request).runs.file(request.path_params["name"])
    if path.suffix != ".html":
        return _download(request)
    return FileResponse(path, media_type="text/html", headers={"Content-Security-Policy": STORED_PAGE_POLICY})


def _pdf(request: Request) -> Response:
    """It is drawn afresh, so that it is in the units that the page shows."""
    services = _services(request)
    run, _, name = request.path_params["name"].rpartition("/")
    path = services.scratch.path(f"{secrets.token_hex(8)}.pdf")
    services.jobs.call("downloads.write_pdf", services.runs, run, name, request.path_params["units"], path)
    return FileResponse(path, filename=name, background=BackgroundTask(path.unlink))


def _zip(request: Request) -> Response:
    services, run = _services(request), request.path_params["name"]
    name, archive = f"{services.runs.folder(run).name}.zip", services.scratch.path(f"{secrets.token_hex(8)}.zip")
    services.jobs.call("downloads.write_zip", services.runs, run, archive)
    return FileResponse(archive, filename=name, background=BackgroundTask(archive.unlink))

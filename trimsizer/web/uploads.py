"""Requests' bodies, read no further than the command line would read a file."""

import re
import secrets
from http import HTTPStatus
from pathlib import Path, PureWindowsPath

from starlette.requests import Request

from trimsizer.case.document import MAX_BYTES as MAX_CASE_BYTES
from trimsizer.tables.reading import MAX_BYTES as MAX_TABLE_BYTES
from trimsizer.web.refusal import RefusalError
from trimsizer.web.runs import RunsFolder, slug

__all__ = ["MAX_CASE_BYTES", "MAX_TABLE_BYTES", "read_body", "save_upload"]


async def read_body(request: Request, max_bytes: int, what: str) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > max_bytes:
            message = f"{what} is larger than the limit of {max_bytes / 1e6:g} MB. Is it the right file?"
            raise RefusalError(message, HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
    return bytes(body)


async def save_upload(request: Request, scratch: RunsFolder, max_bytes: int) -> Path:
    """Into a folder of its own, under a plain form of the name that the request gives."""
    given = PureWindowsPath(request.query_params.get("name", ""))
    body = await read_body(request, max_bytes, given.name or "The file")
    suffix = given.suffix.lower() if re.fullmatch(r"\.[A-Za-z0-9]{1,7}", given.suffix) else ""
    path = scratch.new_folder(secrets.token_hex(8)) / (slug(given.stem) + suffix)
    path.write_bytes(body)
    return path

"""A request as its handler sees it: read whole, within the limits, and with its uploads in memory."""

import asyncio
import re
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import NamedTuple
from urllib.parse import unquote

from starlette.datastructures import FormData, QueryParams, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser
from starlette.requests import Request
from starlette.responses import Response

from rics_neo4j.util.escaping import printable
from rics_neo4j.util.output import sheet_in
from rics_neo4j.web import limits
from rics_neo4j.web.refusals import Code, Refusal
from rics_neo4j.web.service import Service

_MOST_FILES, _MOST_FIELDS = 16, 5000


@dataclass(frozen=True)
class Call:
    service: Service
    path: dict[str, str]
    arguments: QueryParams
    body: bytes = b""
    form: FormData | None = None
    """If the body has several parts. Those that are files are in `uploads`."""
    uploads: dict[str, list[str]] = field(default_factory=dict)
    """By part, the names of its files."""
    files: dict[str, bytes] = field(default_factory=dict)

    def add_file(self, name: str, data: bytes) -> str:
        """Keep a file for the readers. Returns its name, which differs from that of any other."""
        while self.files.setdefault(name, data) != data:
            name = f"other {name}"
        return name


class Work(Enum):
    SEARCH = auto()
    LOOKUP = auto()


class Endpoint(NamedTuple):
    method: str
    path: str
    handler: Callable[[Call], Response]
    """It runs on a thread, so it may block."""
    work: Work = Work.LOOKUP


def refuse_announced_size(request: Request) -> None:
    length = request.headers.get("content-length", "")
    if length.isdecimal() and (len(length) > 18 or int(length) > limits.BODY_BYTES):
        raise _too_large()


async def read_call(request: Request, service: Service) -> Call:
    path = {name: unquote(value) for name, value in request.path_params.items()}
    try:
        async with asyncio.timeout(limits.BODY_SECONDS):
            body = await _body_of(request)
    except TimeoutError:
        raise Refusal(Code.too_slow, f"The body did not arrive in {limits.BODY_SECONDS} s. Send it again.") from None
    if not request.headers.get("content-type", "").lower().startswith("multipart/form-data"):
        return Call(service, path, request.query_params, body)
    parts = await _parts_of(request, body)
    texts = FormData([(name, value) for name, value in parts.multi_items() if isinstance(value, str)])
    call = Call(service, path, request.query_params, form=texts)
    for part, value in parts.multi_items():
        if isinstance(value, UploadFile) and ((data := await value.read()) or value.filename):
            name = printable(re.split(r"[/\\]", value.filename or "")[-1].strip()[-200:]) or part
            file, _ = sheet_in(name)
            call.uploads.setdefault(part, []).append(call.add_file(file, data) + name.removeprefix(file))
    await parts.close()
    return call


async def _body_of(request: Request) -> bytes:
    body = bytearray()
    async for chunk in request.stream():
        body += chunk
        if len(body) > limits.BODY_BYTES:
            raise _too_large()
    return bytes(body)


async def _parts_of(request: Request, body: bytes) -> FormData:
    async def whole() -> AsyncIterator[bytes]:
        yield body

    most = {"max_files": _MOST_FILES, "max_fields": _MOST_FIELDS, "max_part_size": limits.BODY_BYTES}
    parser = MultiPartParser(request.headers, whole(), **most)  # type: ignore[arg-type]
    parser.spool_max_size = limits.BODY_BYTES  # A list of customers is never put on the disk.
    try:
        return await parser.parse()
    except (MultiPartException, ValueError) as error:
        raise Refusal(
            Code.bad_request, f"The body is not a form with files ({error}). Check how it is built."
        ) from None


def _too_large() -> Refusal:
    most = limits.BODY_BYTES >> 20
    return Refusal(
        Code.too_large, f"A request may have {most} MB. Send only the columns that matter, or compress the file."
    )

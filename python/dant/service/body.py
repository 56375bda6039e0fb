"""Receives a request's body, within the limit of size."""

import zlib

from starlette.requests import Request

from dant.service.limits import MEGABYTE
from dant.service.replies import Fault, Refusal, over_limit

# Makes zlib accept both gzip's header and its own, which HTTP calls deflate.
_EITHER_HEADER = zlib.MAX_WBITS | 32


async def receive_body(request: Request, megabytes: float) -> bytes:
    most = int(megabytes * MEGABYTE)

    def require_within(size: int, what: str = "the body") -> None:
        if size > most:
            raise over_limit(f"{what} is too large", f"{megabytes:g} MB", "--max-size")

    encoding = request.headers.get("content-encoding", "").lower() or "identity"
    if encoding not in ("identity", "gzip", "x-gzip", "deflate"):
        raise Refusal(Fault.INPUT, "Content-Encoding must be gzip or deflate, or be left out")
    require_within(int(request.headers.get("content-length", 0)))
    sent = bytearray()
    async for chunk in request.stream():
        sent += chunk
        require_within(len(sent))
    if encoding == "identity":
        return bytes(sent)

    damaged = f"the body is not one whole {encoding} stream, as Content-Encoding says it is"
    inflater = zlib.decompressobj(_EITHER_HEADER)
    try:
        body = inflater.decompress(sent, most + 1)
    except zlib.error:
        raise Refusal(Fault.INPUT, damaged) from None
    require_within(len(body), "the inflated body")
    if not inflater.eof or inflater.unused_data:
        raise Refusal(Fault.INPUT, damaged)
    return body

"""The service's OpenAPI description, made from the types of a problem and of an answer."""

from typing import Any, NotRequired

import msgspec

from dant import __version__
from dant.formats.vroom import answer_schema
from dant.formats.vroom.schema import Problem
from dant.service.replies import Fault

Json = dict[str, Any]

# The paths that solve a problem, with the names of their operations. The first is vroom-express's.
# The others are openrouteservice's, whose Python client has used the last since version 2.4.
SOLVING_PATHS = {"/": "solve", "/optimization": "optimization", "/vroom/v0": "vroom"}

_MEANINGS = {
    400: "The request is wrong. The message names the place and the cause.",
    403: "The request comes from a web page of another machine.",
    405: "The path has no such method.",
    413: "The request is beyond one of the server's limits, which the message names.",
    500: "A router failed (code 3), or a worker failed, crashed or overran its time (code 1).",
    503: "The queue is full, or the server is stopping.",
}
_EXAMPLE = {
    "vehicles": [{"id": 1, "start": [9.52, 47.14], "end": [9.52, 47.14], "capacity": [4]}],
    "jobs": [
        {"id": 1, "location": [9.51, 47.17], "delivery": [1]},
        {"id": 2, "location": [9.53, 47.11], "delivery": [2]},
    ],
}


class Solution(answer_schema.Answer):
    """VROOM's answer. `warnings` is dant's own key, for doubts about the request."""

    warnings: NotRequired[list[str]]


def description() -> Json:
    (problem, solution), schemas = msgspec.json.schema_components(
        [Problem, Solution], ref_template="#/components/schemas/{name}"
    )

    def solving(name: str) -> Json:
        request = {"application/json": {"schema": problem, "example": _EXAMPLE}}
        answer = {"description": "The routes.", "content": _json(solution)}
        return {
            "operationId": name,
            "summary": "Solve a problem in VROOM's format",
            "requestBody": {"required": True, "content": request},
            "responses": {"200": answer} | _errors(*_MEANINGS),
        }

    health = {
        "operationId": "health",
        "summary": "Solve a tiny problem",
        "responses": {"200": {"description": "The server is healthy. The body is empty."}}
        | _errors(403, 405, 500, 503),
    }
    itself = {"description": "This document.", "content": _json({"type": "object"})}
    describing = {
        "operationId": "openapi",
        "summary": "Describe the service",
        "responses": {"200": itself} | _errors(403, 405),
    }
    return {
        "openapi": "3.1.0",
        "info": {
            "title": "dant",
            "version": __version__,
            "description": "Vehicle routing, with the HTTP interface of a VROOM server. Any other"
            " path gets status 404, with code 2.",
        },
        "paths": {
            **{path: {"post": solving(name)} for path, name in SOLVING_PATHS.items()},
            "/health": {"get": health},
            "/openapi.json": {"get": describing},
        },
        "components": {"schemas": _without_tuples(schemas)},
    }


def _without_tuples(part: Any) -> Any:
    """Generators of clients fail on the schema of a tuple. A location and a window each have two
    values of one type, so an array of that length says the same."""
    if isinstance(part, list):
        return list(map(_without_tuples, part))
    if not isinstance(part, dict):
        return part
    schema = {key: _without_tuples(value) for key, value in part.items()}
    if values := schema.pop("prefixItems", None):
        schema["items"] = values[0]
    return schema


def _errors(*statuses: int) -> Json:
    return {str(status): _error(status) for status in statuses}


def _error(status: int) -> Json:
    codes = [fault.code for fault in Fault if fault.status == status]
    schema = {
        "type": "object",
        "properties": {"code": {"type": "integer", "enum": codes}, "error": {"type": "string"}},
        "required": ["code", "error"],
        "additionalProperties": False,
    }
    response: Json = {"description": _MEANINGS[status], "content": _json(schema)}
    if status == Fault.UNAVAILABLE.status:
        seconds = {"description": "Seconds.", "required": True, "schema": {"type": "integer"}}
        response["headers"] = {"Retry-After": seconds}
    return response


def _json(schema: Json) -> Json:
    return {"application/json": {"schema": schema}}

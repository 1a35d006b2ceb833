"""The OpenAPI schema. Requests follow from the declaration of the parameters, and responses from their classes."""

import dataclasses
import inspect
import re
import types
from collections import defaultdict
from collections.abc import Mapping, Sequence
from datetime import datetime
from functools import cache
from typing import Any, get_args, get_origin, get_type_hints

from rics_neo4j import Answer, Match, Query, SavedResult, Status, User, __version__
from rics_neo4j.model.parameters import Parameter, parameters_of
from rics_neo4j.web import api, limits
from rics_neo4j.web.calls import Endpoint, Work
from rics_neo4j.web.downloads import ROSTERS
from rics_neo4j.web.refusals import Code

Schema = dict[str, Any]

_PLAIN: dict[object, Schema] = {
    str: {"type": "string"},
    int: {"type": "integer"},
    float: {"type": "number"},
    bool: {"type": "boolean"},
    types.NoneType: {"type": "null"},
    datetime: {"type": "string", "format": "date-time"},
    Query: {"type": "object", "description": "The query, with every parameter and with its uploads as ids."},
}
_TEXT = _PLAIN[str]


@cache
def document() -> Schema:
    classes: Schema = {"Query": _query(), "Error": _error()}
    paths: defaultdict[str, Schema] = defaultdict(dict)
    paths["/healthz"]["get"] = {
        "summary": "Tell that the server is running. It does not ask Neo4j.",
        "security": [],
        "responses": {"200": {"description": "It is."} | _json(_object({"status": _TEXT}))},
    }
    for endpoint in api.ENDPOINTS:
        paths[endpoint.path][endpoint.method.lower()] = _operation(endpoint, classes)
    classes["Answer"]["properties"] |= {
        "gap": _PLAIN[float],
        "summary": {"type": "array", "items": _TEXT, "description": "The lines that open the answer."},
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "rics-neo4j", "version": __version__},
        "security": [{"token": []}],
        "paths": paths,
        "components": {"schemas": classes, "securitySchemes": {"token": {"type": "http", "scheme": "bearer"}}},
    }


def _operation(endpoint: Endpoint, classes: Schema) -> Schema:
    names = re.findall(r"{(\w+)}", endpoint.path)
    operation = {
        "operationId": endpoint.handler.__name__,
        "summary": inspect.getdoc(endpoint.handler),
        "parameters": [
            *({"name": name, "in": "path", "required": True, "schema": _TEXT} for name in names),
            *({"name": name, "in": "query", "schema": schema} for name, schema in _arguments(endpoint).items()),
        ],
        "responses": _success(endpoint, classes) | {"default": {"description": "An error."} | _json(_named("Error"))},
    }
    if endpoint.method == "POST":
        files = {part: _TEXT | {"format": "binary"} for part in api.UPLOADS}
        with_files = {"schema": {"type": "object", "properties": {"query": _named("Query"), **files}}}
        content = _json(_named("Query"))["content"] | {"multipart/form-data": with_files}
        operation["requestBody"] = {"required": True, "content": content}
    return operation


def _arguments(endpoint: Endpoint) -> dict[str, Schema]:
    if endpoint.work is Work.SEARCH:
        save = _TEXT | {"description": "Save the answer under this name. The server needs --allow-saving."}
        return {"save": save, "overwrite": _PLAIN[bool]}
    limit = _PLAIN[int] | {"minimum": 1, "maximum": limits.MOST_USERS_FOUND, "default": 20}
    by_handler: dict[object, dict[str, Schema]] = {
        api.users: {"text": _TEXT, "limit": limit},
        api.result_roster: {"format": {"enum": list(ROSTERS), "default": "csv"}},
    }
    return by_handler.get(endpoint.handler, {})


def _success(endpoint: Endpoint, classes: Schema) -> Schema:
    if endpoint.method == "DELETE":
        return {"204": {"description": "Done."}}
    counts = {"type": "array", "items": _object({"keyword": _TEXT, "users": _PLAIN[int]})}
    by_handler: dict[object, Schema] = {
        api.graphs: _json(_object({"graphs": _schema_of(Sequence[Status], classes)})),
        api.users: _json(_schema_of(Sequence[User], classes)),
        api.keywords: _json(counts),
        api.match: _json(_schema_of(Match, classes)),
        api.results: _json(_schema_of(Sequence[SavedResult], classes)),
        api.result_page: {"content": {"text/html": {}}},
        api.result_roster: {"content": {media_type.partition(";")[0]: {} for media_type in ROSTERS.values()}},
    }
    return {"200": {"description": "Done."} | by_handler.get(endpoint.handler, _json(_schema_of(Answer, classes)))}


def _query() -> Schema:
    hints = get_type_hints(Query)
    taken = (one for one in parameters_of(Query) if not limits.is_forbidden(one.name) and one.name != "parameters")
    properties = {one.name: _parameter(one, hints[one.name]) for one in taken}
    return {
        "type": "object",
        "description": "A line of `rics batch`.",
        "properties": properties,
        "additionalProperties": False,
    }


def _parameter(parameter: Parameter, hint: Any) -> Schema:
    kind = parameter.kind
    schema = _schema_of(hint | None, {}) | {"description": parameter.help, "default": parameter.default}
    given = {"minimum": kind.least, "maximum": limits.MOST.get(parameter.name, kind.most)}
    return (
        schema
        | {key: value for key, value in given.items() if value is not None}
        | ({"enum": [*kind.choices, None]} if kind.choices else {})
    )


def _error() -> Schema:
    meanings = " ".join(f"`{code.name}` ({code.status}): {code.value[1]}." for code in Code)
    code = {"enum": [code.name for code in Code], "description": meanings}
    return _object({"error": _TEXT | {"description": "The cause, and the next step."}, "code": code})


def _schema_of(hint: Any, classes: Schema) -> Schema:
    """The schema of a type's JSON. Dataclasses go into `classes`."""
    origin, arguments = get_origin(hint), get_args(hint)
    if hint in _PLAIN or hint is Any:
        return _PLAIN.get(hint, {})
    if origin is Mapping:
        return {"type": "object", "additionalProperties": _schema_of(arguments[1], classes)}
    if origin in (tuple, Sequence):
        return {"type": "array", "items": _schema_of(arguments[0], classes)}
    if origin is not None:
        return {"anyOf": [_schema_of(one, classes) for one in arguments]}
    hints = get_type_hints(hint)
    properties = {field.name: _schema_of(hints[field.name], classes) for field in dataclasses.fields(hint)}
    classes[hint.__name__] = _object(properties) | {"description": (inspect.getdoc(hint) or "").partition("\n")[0]}
    return _named(hint.__name__)


def _object(properties: Schema) -> Schema:
    return {"type": "object", "properties": properties, "required": list(properties)}


def _named(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _json(schema: Schema) -> Schema:
    return {"content": {"application/json": {"schema": schema}}}

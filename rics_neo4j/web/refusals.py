"""Every way that a request can fail, with its status and its stable code."""

from enum import Enum

from rics_neo4j import BusyError, DataError, NotFoundError, ParameterError, RicsError, ServerError


class Code(Enum):
    """The name is the code, and the value has the status and the meaning."""

    bad_request = 400, "The body is not what its Content-Type says"
    unauthorized = 401, "The token is missing or wrong"
    wrong_host = 403, "The Host header names another server"
    wrong_origin = 403, "The request comes from another site"
    saving_is_off = 403, "The server was started without --allow-saving"
    not_found = 404, "There is no such route, graph, index, user, keyword or saved result"
    wrong_method = 405, "The route does not take this method"
    too_slow = 408, "The body took too long to arrive"
    conflict = 409, "The name is taken, or another process is writing the graph"
    stopped = 409, "The search was stopped before it had found anything"
    too_large = 413, "The body is beyond the limit"
    invalid_parameter = 422, "A parameter is wrong, beyond a limit, or at odds with another"
    forbidden_key = 422, "A key names a file or holds Cypher"
    invalid_data = 422, "An upload cannot be read"
    too_many_requests = 429, "The queue is full"
    internal = 500, "A fault of ours"
    unavailable = 503, "Neo4j cannot be reached, or the server is stopping"

    @property
    def status(self) -> int:
        return self.value[0]


class Refusal(Exception):
    """A failed request. The message names the cause and the next step."""

    def __init__(self, code: Code, message: str) -> None:
        super().__init__(message)
        self.code = code


_CODES = {
    ParameterError: Code.invalid_parameter,
    DataError: Code.invalid_data,
    NotFoundError: Code.not_found,
    ServerError: Code.unavailable,
    BusyError: Code.conflict,
    RicsError: Code.conflict,
}


def refusal_for(error: RicsError) -> Refusal:
    return Refusal(next(code for kind, code in _CODES.items() if isinstance(error, kind)), str(error))

"""Turn the driver's exceptions into one line with the next step. They are told apart by class and code."""

import re
import socket
import ssl
from collections.abc import Iterator
from contextlib import contextmanager
from urllib.parse import urlsplit

from neo4j import exceptions as driver

from rics_neo4j.util.errors import ServerError
from rics_neo4j.util.spelling import action

OLDEST = (5, 26)
LOST: tuple[type[Exception], ...] = (driver.ServiceUnavailable, driver.SessionExpired)
if hasattr(driver, "ConnectionPoolError"):  # New in version 6 of the driver.
    LOST += (driver.ConnectionPoolError,)
_OUT_OF_MEMORY = {
    "MemoryPoolOutOfMemoryError",
    "OutOfMemoryError",
    "TransactionMemoryLimit",
    "TransactionOutOfMemoryError",
}
_SCHEMA_RACE = {"EquivalentSchemaRuleAlreadyExists", "ConstraintAlreadyExists", "IndexAlreadyExists"}
_LOGIN = {"Unauthorized", "AuthenticationRateLimit", "CredentialsExpired", "TokenExpired"}
_FORBIDDEN = {"Forbidden", "AccessMode", "ForbiddenOnReadOnlyDatabase", "WriteOnReadOnlyAccessDatabase"}
_TIMED_OUT = {
    "LockClientStopped",
    "LockAcquisitionTimeout",
    "TransactionTimedOut",
    "TransactionTimedOutClientConfiguration",
}


class UnreachableError(ServerError):
    """No connection could be made, or kept."""


class VanishedError(ServerError):
    """Something that was being read has been deleted."""


class TimedOutError(ServerError):
    """A transaction ran, or waited for a lock, for too long."""


class OutOfMemoryError(ServerError):
    """A transaction needed more of the server's heap than it may have."""


class ConstraintError(ServerError):
    """A constraint forbids a write."""


class IndexInTheWayError(ServerError):
    """A constraint cannot be made, since an index has its name."""


def title_of(error: object) -> str:
    return str(getattr(error, "code", "")).rpartition(".")[2]


def worth_retrying(error: Exception) -> bool:
    """Whether it is a conflict with another transaction, which a second attempt may be spared."""
    if title_of(error) in _SCHEMA_RACE:  # IF NOT EXISTS does not see a rival's change until that has committed.
        return True
    return isinstance(error, driver.Neo4jError) and error.is_retryable() and title_of(error) not in _OUT_OF_MEMORY


def is_outage(error: Exception) -> bool:
    """Whether the server cannot serve just now. Its memory pool is shared, so another client may be what fills it."""
    return isinstance(error, LOST) or title_of(error) in ("DatabaseUnavailable", "MemoryPoolOutOfMemoryError")


def statement_fault(error: ServerError) -> str | None:
    """What Neo4j found wrong with a statement itself, if that is why it failed."""
    cause = error.__cause__
    kinds = ("Neo.ClientError.Statement.", "Neo.ClientError.Procedure.")
    if isinstance(cause, driver.ClientError) and cause.code.startswith(kinds) and not isinstance(error, VanishedError):
        return cause.message[:1000]
    return None


def check_version(agent: str, where: str) -> None:
    version = re.match(r"Neo4j/(\d+)\.(\d+)", agent)
    if version and (int(version[1]), int(version[2])) < OLDEST:
        raise ServerError(
            f"The server at {where} is Neo4j {version[1]}.{version[2]}, which is too old. Upgrade it to "
            f"{OLDEST[0]}.{OLDEST[1]} or later, or unset NEO4J_URI to use the local server."
        )


@contextmanager
def translated(where: str, database: str | None) -> Iterator[None]:
    try:
        yield
    except (driver.Neo4jError, driver.DriverError) as error:
        raise _explain(error, where, database) from error


def unreachable(where: str) -> ServerError:
    return UnreachableError(
        f"Cannot reach Neo4j at {where}. Check that it runs and that NEO4J_URI has its Bolt port and the right "
        "scheme (+s for TLS), then try again."
    )


def certificate_fault(uri: str) -> ServerError | None:
    """What is wrong with the server's certificate, if anything. When it routes, the driver keeps that to itself."""
    address = urlsplit(uri)
    if not address.scheme.endswith("+s") or not address.hostname:
        return None
    try:
        with socket.create_connection((address.hostname, address.port or 7687), timeout=4) as plain:
            ssl.create_default_context().wrap_socket(plain, server_hostname=address.hostname).close()
    except ssl.SSLCertVerificationError as error:
        return ServerError(
            f"The certificate of Neo4j at {uri} is not trusted: {error.verify_message.rstrip('.')}. Name its "
            "authority's file in SSL_CERT_FILE, and use the host name that it was issued for. "
            f"Or use {address.scheme}sc://, which encrypts but accepts any certificate."
        )
    except (OSError, ValueError):
        pass
    return None


def _explain(error: Exception, where: str, database: str | None) -> ServerError:
    title = title_of(error)
    if title in _LOGIN:
        return ServerError(f"Neo4j at {where} refused the login ({title}). Check NEO4J_USERNAME and NEO4J_PASSWORD.")
    if title == "DatabaseNotFound":
        return ServerError(
            f"Neo4j at {where} has no database {database!r}. Set NEO4J_DATABASE to one that exists, or unset it."
        )
    if title in _OUT_OF_MEMORY:
        return OutOfMemoryError(
            "Neo4j ran out of memory. Raise its heap and transaction limits (locally: `rics db stop`, then set "
            "RICS_HEAP=4g) and try again."
        )
    if title in _FORBIDDEN:
        return ServerError(
            f"Neo4j at {where} does not allow this. Writing needs a database that may be written to, and an "
            "account with the privileges of Neo4j's architect role."
        )
    if title in _TIMED_OUT:
        return TimedOutError(
            "A transaction timed out, perhaps behind another's lock. See SHOW TRANSACTIONS and the server's "
            "db.transaction.timeout, then try again."
        )
    if title == "IndexWithNameAlreadyExists":
        return IndexInTheWayError("An index has the name of one of our constraints. See SHOW INDEXES, and drop it.")
    if title == "ConstraintValidationFailed":
        return ConstraintError(f"A constraint forbids a write: {_message_of(error)} See SHOW CONSTRAINTS.")
    if title == "EntityNotFound":
        return VanishedError("Another program deleted part of the graph while it was being read. Try again.")
    if isinstance(error, driver.IncompleteCommit):
        return ServerError(
            f"Neo4j at {where} went away during a commit. Check it with {action('status')}, then try again."
        )
    if isinstance(error, LOST):
        return unreachable(where)
    cause = _message_of(error)
    return ServerError(
        f"Neo4j at {where} failed ({title or type(error).__name__}): {cause} See the server's log, then try again."
    )


def _message_of(error: Exception) -> str:
    return " ".join(str(getattr(error, "message", None) or error).split())[:300]

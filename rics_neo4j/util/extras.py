"""Importing the packages that only an extra installs."""

from importlib import import_module
from typing import Any

from rics_neo4j.util.errors import RicsError


def require(module: str, extra: str, purpose: str) -> Any:
    try:
        return import_module(module)
    except ImportError as error:
        raise RicsError(
            f"{purpose} needs {module.partition('.')[0]}, which is not installed. Install rics-neo4j with its "
            f'"{extra}" extra; in a checkout: pip install ".[{extra}]"'
        ) from error

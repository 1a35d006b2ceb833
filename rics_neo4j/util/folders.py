"""Where the product keeps files on the user's machine."""

import os
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).parent.parent


def home() -> Path:
    """`RICS_HOME`: the local server's data, and caches that are specific to a database."""
    return Path(os.environ.get("RICS_HOME") or platformdirs.user_data_dir("rics-neo4j")).expanduser().resolve()


def shared_cache() -> Path:
    """`RICS_CACHE`: server jars and compiled kernels, which every home shares."""
    return Path(os.environ.get("RICS_CACHE") or platformdirs.user_cache_dir("rics-neo4j")).expanduser().resolve()


def packaged(name: str) -> Path:
    """A top-level folder of the repository, which a wheel carries inside the package."""
    return PACKAGE / name if (PACKAGE / name).is_dir() else PACKAGE.parent / name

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
    usual = Path(platformdirs.user_cache_dir("rics-neo4j"))
    if usual.is_relative_to(platformdirs.user_data_dir("rics-neo4j")):  # On Windows, it is the home's own "cache".
        usual = usual.parent.with_name("shared-cache")
    return Path(os.environ.get("RICS_CACHE") or usual).expanduser().resolve()


def packaged(name: str) -> Path:
    """A top-level folder of the repository, which a wheel carries inside the package."""
    return PACKAGE / name if (PACKAGE / name).is_dir() else PACKAGE.parent / name

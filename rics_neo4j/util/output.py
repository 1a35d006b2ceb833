"""Writing files so that a failure loses nothing."""

import os
import re
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from rics_neo4j.util.errors import ParameterError, RicsError
from rics_neo4j.util.spelling import param


def refuse_overwrite(paths: Iterable[Path], overwrite: bool) -> None:
    for path in paths:
        if path.exists() and not overwrite:
            raise RicsError(f"{path} exists already. Choose another name, or add {param('overwrite', True)}.")


def sheet_in(name: str) -> tuple[str, str | None]:
    """The file and the sheet in book.xlsx#Fees. Any other name has no sheet."""
    found = re.fullmatch(r"(.*?\.xls[xm])#(.+)", name, re.I)
    return (found[1], found[2]) if found else (name, None)


def split_sheet(path: str) -> tuple[str, str | None]:
    """The file and the sheet that a path names. One that exists as it is names no sheet."""
    file, sheet = sheet_in(path)
    return (path, None) if sheet and Path(path).exists() else (file, sheet)


def refuse_own_input(path: Path, inputs: Iterable[str]) -> None:
    for given in inputs:
        with suppress(OSError):
            if path.samefile(Path(split_sheet(given)[0]).expanduser()):
                raise ParameterError(
                    f"{path} is also an input of this command, and would be lost. Choose another name."
                )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A draft with the same ending, which takes the place of `path` only if the block succeeds."""
    draft = path.with_name(f".{os.getpid()}-{threading.get_ident()}-{path.name}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        draft.replace(path)
    except OSError as error:
        raise RicsError(
            f"Cannot write {path}: {error.strerror or error}. Check the folder and its free space."
        ) from error
    finally:
        with suppress(OSError):
            draft.unlink()

import pytest

from rics_neo4j.files.options import ReadOptions
from rics_neo4j.files.read import read_network


@pytest.fixture
def read(tmp_path):
    def write(name, data):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return tmp_path / name

    return lambda edges, users=None, **options: read_network(
        write("e", edges), None if users is None else write("u", users), ReadOptions(**options)
    )

"""Requests made up from the OpenAPI schema, with a fixed seed."""

import subprocess
import sys
from pathlib import Path

CONFIGURATION = """
[parameters]
"path.graph" = "g"
"path.result" = "may"

[[operations]]
include-method = "DELETE"
parameters = { "path.graph" = "g", "path.result" = "june" }
"""


def test_no_request_gets_a_5xx_or_a_response_unlike_the_schema(served, fans, tmp_path):
    fans.save("may", fans.query(target=["c1", "c4"], relaxed=True, goal="protect", explain=True, simulate=9, shield=9))
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION)
    words = [
        "run",
        f"{served.url}/openapi.json",
        "--header",
        f"Authorization: {served.client.headers['authorization']}",
    ]
    words += ["--seed", "1", "--max-examples", "15", "--phases", "fuzzing", "--suppress-health-check", "all"]
    words += ["--checks", "not_a_server_error,response_schema_conformance,content_type_conformance"]
    done = subprocess.run(
        [Path(sys.executable).with_name("schemathesis"), *words], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0 and "Tested: 12" in done.stdout, done.stdout[-4000:]

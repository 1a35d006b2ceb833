#!/usr/bin/env bash
# Build the wheel, and try it outside the checkout with the lowest version of every dependency that it allows.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
python=$checkout/.venv/bin/python
scratch=$(mktemp -d)
export RICS_HOME=$scratch/home
export JAVA_TOOL_OPTIONS="-XX:TieredStopAtLevel=1 -XX:+UseSerialGC"  # Quicker, for so short a run.
unset NEO4J_URI
trap '"$scratch/venv/bin/rics" db stop || true; rm -rf "$scratch"' EXIT
cd "$scratch"

"$python" -m pip wheel --quiet --no-deps --wheel-dir . "$checkout"
wheel=$(echo rics_neo4j-*.whl)
grep -oE '"[a-z0-9-]+>=[0-9.]+' "$checkout/pyproject.toml" | sed 's/"//; s/>=/==/' >lowest.txt
"$python" -m venv venv

# Without extras first, so that nothing leans on a package that only an extra brings.
venv/bin/pip install --quiet --no-compile --only-binary :all: --constraint lowest.txt "$wheel"
venv/bin/rics demo >/dev/null
venv/bin/rics query --graph rics-demo --center ada.berg --verify --simulate 10 --shield 10 --report page.html | grep "Verified"

venv/bin/pip install --quiet --no-compile --constraint lowest.txt "$wheel[dask,pandas,parquet,plot,py2neo]"
venv/bin/python "$checkout/scripts/smoke.py"

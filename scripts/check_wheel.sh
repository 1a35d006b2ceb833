#!/usr/bin/env bash
# Build the wheel, install it outside the checkout, and have it import, index, query and write a page.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
export RICS_HOME=$scratch/home
unset NEO4J_URI
trap '"$scratch/venv/bin/rics" db stop || true; rm -rf "$scratch"' EXIT
cd "$scratch"

"$checkout/.venv/bin/pip" wheel --quiet --no-deps --wheel-dir . "$checkout"
"$checkout/.venv/bin/python" -m venv venv
venv/bin/pip install --quiet --no-compile rics_neo4j-*.whl

venv/bin/rics demo >/dev/null
venv/bin/rics query --graph rics-demo --center ada.berg --verify --report page.html | grep "Verified against"
test -s page.html

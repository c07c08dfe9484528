#!/usr/bin/env bash
# Install sheetshop as a user would, away from the checkout, and have it plan the example release.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$repo/examples/release.json" .
"$repo/.venv/bin/python" -m build --no-isolation --wheel --outdir dist "$repo" >/dev/null

for source in dist/*.whl "git+file://$repo"; do
  echo "Installing from $source"
  "$repo/.venv/bin/python" -m venv --clear venv
  venv/bin/pip install -q --disable-pip-version-check "$source"
  NUMBA_CACHE_DIR="$scratch/cache" venv/bin/sheetshop solve release.json --time-limit 2 --json >result.json
  venv/bin/python "$repo/benchmarks/tools/check_result.py" release.json result.json
done

#!/usr/bin/env bash
# Install sheetshop as a user would, away from the checkout and with no compiler, and have it plan the example release:
# from a wheel on Python 3.13, where GDE3 is pymoo's, and from git on the Python of .venv. The schedules must be equal.
set -euo pipefail
repo=$(cd "$(dirname "$0")/.." && pwd)
newest=$(bash "$repo/scripts/find_python.sh" 3.13) || {
  echo "This check needs Python 3.13, as python3.13 on the path or from pyenv." >&2
  exit 1
}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"
cp "$repo/examples/release.json" "$repo/tests/solver/evolution/test_backends.py" .
git clone -q "$repo" source # so that both installs are of the last commit
"$repo/.venv/bin/python" -m build --no-isolation --wheel --outdir dist source >/dev/null
mkdir tools
ln -s "$(command -v git)" tools/

install_and_plan() { # NAME PYTHON PIP_ARGUMENTS...
  echo "Installing from $1 on $("$2" --version)"
  "$2" -m venv "$1"
  local PATH="$scratch/$1/bin:$scratch/tools"
  pip install -q --disable-pip-version-check "${@:3}"
  NUMBA_CACHE_DIR="$scratch/cache-$1" sheetshop solve release.json --generations 3 --json >"$1.json"
  python "$repo/benchmarks/tools/check_result.py" release.json "$1.json"
}

install_and_plan wheel "$newest" --only-binary :all: dist/*.whl
install_and_plan git "$repo/.venv/bin/python" "git+file://$repo"
wheel/bin/python - <<'PYTHON'
import json, sys
wheel, git = (json.load(open(f"{name}.json"))["schedules"] for name in ("wheel", "git"))
sys.exit(wheel != git and "The two installs made different schedules from one seed.")
PYTHON
wheel/bin/pip install -q --disable-pip-version-check -c "$repo/requirements-dev.txt" pytest
wheel/bin/pytest -q test_backends.py

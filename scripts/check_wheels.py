"""Show that every locked dependency, those of the extras too, has a wheel for Windows and macOS on each Python.

pip reads environment markers for the Python that runs it, whatever its --platform says. So uv first works out what
each target needs, and pip then downloads exactly that.
"""

import itertools
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).parent.parent
PYTHONS = ["3.11", "3.12", "3.13"]
MACOS = "14.0"  # the oldest for which every dependency has a wheel
PLATFORMS = {  # uv's name, and pip's
    "x86_64-pc-windows-msvc": "win_amd64",
    "aarch64-apple-darwin": f"macosx_{MACOS.replace('.', '_')}_arm64",
}
# pymoode needs this version, which is older than Python 3.12. pip installs its source, and needs no compiler for that.
PLAIN_PYTHON = {("3.12", "pymoo==0.6.1")}


def requirements(python: str, platform: str) -> list[str]:
    command = [sys.executable, "-m", "uv", "pip", "compile", "-q", "--no-header", "--no-annotate", "pyproject.toml"]
    command += ["--all-extras", "-c", "requirements-dev.txt", "--python-version", python, "--python-platform", platform]
    environment = os.environ | {"MACOSX_DEPLOYMENT_TARGET": MACOS}
    return subprocess.check_output(command, cwd=ROOT, env=environment, text=True).split()


def without_wheel(pins: list[str], python: str, platform: str, folder: str) -> list[str]:
    """pip stops at the first pin that it cannot find, so it is asked again without that one."""
    command = [sys.executable, "-m", "pip", "download", "-q", "--no-deps", "--only-binary", ":all:", "--dest", folder]
    command += ["--python-version", python, "--platform", platform]
    done = subprocess.run([*command, *pins], capture_output=True, text=True)
    if done.returncode == 0:
        return []
    missing = re.search(r"No matching distribution found for (\S+)", done.stderr)
    if not missing or missing[1] not in pins:
        sys.exit(done.stderr)
    rest = [pin for pin in pins if pin != missing[1]]
    return [missing[1], *(without_wheel(rest, python, platform, folder) if rest else [])]


def for_any_platform(folder: str) -> set[str]:
    """The pins whose downloaded wheel serves every target, and which need not be asked for again."""
    wheels = (path.name.lower().replace("_", "-").rsplit("-", 4) for path in Path(folder).glob("*py3-none-any.whl"))
    return {f"{name}=={version}" for name, version, *_ in wheels}


def main() -> None:
    failed = False
    with tempfile.TemporaryDirectory() as folder:
        for (target, platform), python in itertools.product(PLATFORMS.items(), PYTHONS):
            pins = requirements(python, target)
            known = for_any_platform(folder)
            missing = without_wheel([pin for pin in pins if pin not in known], python, platform, folder)
            print(f"{platform}, Python {python}: {len(pins) - len(missing)} of {len(pins)} have a wheel", flush=True)
            for pin in missing:
                harmless = (python, pin) in PLAIN_PYTHON
                print(f"  {pin} has none" + (", but its source installs without a compiler" if harmless else ""))
                failed |= not harmless
    sys.exit(failed)


if __name__ == "__main__":
    main()

"""Write the Python stubs beside the .proto files, or with --check lint the files and fail if the stubs are stale."""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

PROTO = Path(__file__).resolve().parent.parent / "proto"
STUBS = "sheetshop/v1/*_pb2*.py*"


def generate(folder: Path) -> None:
    sources = sorted(str(path.relative_to(PROTO)) for path in PROTO.glob("sheetshop/*/*.proto"))
    services = [name for name in sources if "\nservice " in (PROTO / name).read_text()]
    plugins = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for outputs, files in ((("python", "mypy"), sources), (("grpc_python", "mypy_grpc"), services)):
        flags = [f"--{output}_out={'quiet:' if 'mypy' in output else ''}{folder}" for output in outputs]
        command = [sys.executable, "-m", "grpc_tools.protoc", "-I.", *flags, *files]
        subprocess.run(command, cwd=PROTO, env=os.environ | plugins, check=True)


def lint() -> None:
    if subprocess.run([Path(sys.executable).parent / "buf", "lint", "--path", "sheetshop"], cwd=PROTO).returncode:
        sys.exit("buf found the faults above.")


def stubs_in(folder: Path) -> dict[str, bytes]:
    return {path.name: path.read_bytes() for path in folder.glob(STUBS)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true")
    if not parser.parse_args().check:
        generate(PROTO)
        return
    lint()
    with tempfile.TemporaryDirectory() as folder:
        generate(Path(folder))
        if stale := {name for name, _ in stubs_in(Path(folder)).items() ^ stubs_in(PROTO).items()}:
            sys.exit(f"Stale stubs: {', '.join(sorted(stale))}. Run `make stubs`.")


if __name__ == "__main__":
    main()

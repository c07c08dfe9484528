"""The .proto files compile as they are shipped, and a client that is generated from them works."""

import os
import subprocess
import sys
from pathlib import Path

import pytest
from google.protobuf.descriptor_pb2 import FileDescriptorSet

from google.type import dayofweek_pb2
from tests.servers import need
from tests.shops import EXAMPLES, ROOT

GO_LIBRARIES = Path("/usr/share/gocode")


def protoc(*flags):
    files = sorted(path.relative_to(ROOT / "proto") for path in (ROOT / "proto").glob("sheetshop/v1/*.proto"))
    subprocess.run(
        [sys.executable, "-P", "-m", "grpc_tools.protoc", "-I.", *flags, *files], cwd=ROOT / "proto", check=True
    )


def test_the_files_need_nothing_else_and_name_their_packages(tmp_path):
    protoc("--include_imports", f"--descriptor_set_out={tmp_path}/all")
    files = {file.name: file for file in FileDescriptorSet.FromString((tmp_path / "all").read_bytes()).file}
    (days,) = files["google/type/dayofweek.proto"].enum_type
    assert [(one.name, one.number) for one in days.value] == dayofweek_pb2.DayOfWeek.items()
    ours = [file.options for name, file in files.items() if name.startswith("sheetshop")]
    assert {(one.go_package, one.java_package, one.csharp_namespace) for one in ours} == {
        ("sheetshop/v1;sheetshopv1", "sheetshop.v1", "Sheetshop.V1")
    }


def test_a_generated_go_client_solves_a_problem(server, client, tmp_path):
    need("go"), need("protoc-gen-go"), need("protoc-gen-go-grpc")
    if not all((GO_LIBRARIES / "src/google.golang.org" / name).exists() for name in ("grpc", "protobuf")):
        pytest.skip("golang-google-grpc-dev and golang-google-protobuf-dev are not installed")
    (source := tmp_path / "src").mkdir()
    protoc(f"--go_out={source}", f"--go-grpc_out={source}")
    environment = os.environ | {"GO111MODULE": "off", "CGO_ENABLED": "0", "GOPATH": f"{tmp_path}:{GO_LIBRARIES}"}
    command = ["go", "run", EXAMPLES / "go/main.go", server.address, EXAMPLES / "small.json"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    front = [one.metrics for one in client.get_run(client.list_runs(limit=1)[0].id).front]
    assert [tuple(map(float, line.split())) for line in done.stdout.splitlines()] == [
        (one.sheet_count, one.weighted_tardiness_seconds) for one in front
    ]
    assert front

"""What the commands do for Windows and macOS, as far as it can be shown on any system."""

import errno
import os
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest

import sheetshop_system
from sheetshop_system import command_line, is_closed_pipe, storable_name
from tests.servers import COMMAND, PATIENCE, Server, sheetshop
from tests.tables.files import SAMPLE_SHOP, SAMPLES


@pytest.fixture
def system(monkeypatch):
    return lambda name: monkeypatch.setattr(sheetshop_system, "sys", SimpleNamespace(platform=name))


@pytest.mark.parametrize(
    ("platform", "line"),
    [("win32", r'solve C:\shop\jobs.xlsx "R&D\week 1"'), ("linux", r"solve 'C:\shop\jobs.xlsx' 'R&D\week 1'")],
)
def test_a_command_to_paste_is_quoted_for_the_systems_shell(system, platform, line):
    system(platform)
    assert command_line("solve", r"C:\shop\jobs.xlsx", Path(r"R&D\week 1")) == line


@pytest.mark.parametrize(
    ("name", "on_windows"),
    [
        ("aux.csv", "_aux.csv"),
        ("COM1 .old.xlsx", "_COM1 .old.xlsx"),
        ("nul", "_nul"),
        ("console.csv", "console.csv"),
        ("x" * 190 + ".csv", "x" * 96 + ".csv"),
    ],
)
def test_a_name_changes_only_where_it_cannot_be_kept(system, name, on_windows):
    system("win32")
    assert storable_name(name) == on_windows
    system("linux")
    assert storable_name(name) == name


def test_only_windows_calls_a_closed_pipe_an_invalid_argument(system):
    system("win32")
    assert is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))
    assert not is_closed_pipe(OSError(errno.EINVAL, "Invalid argument", "what?.csv"))
    system("linux")
    assert not is_closed_pipe(OSError(errno.EINVAL, "Invalid argument"))


def test_a_closed_pipe_ends_the_command_without_a_traceback():
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "import", SAMPLES / "jobs-wide.csv", "--shop", SAMPLE_SHOP]
    with open(writer, "wb") as pipe:
        done = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE, text=True, timeout=PATIENCE)
    assert (done.returncode, "Error" in done.stderr) == (1, False)


def test_a_key_that_powershell_saved_is_read(tmp_path):
    key = sheetshop("keys", "add", "north", "--api-keys", keys := tmp_path / "keys").stdout
    (saved := tmp_path / "key.txt").write_bytes(f"\ufeff{key.strip()}\r\n".encode("utf-16-le"))
    with Server("--api-keys", keys) as server:
        assert sheetshop("runs", "list", "--server", server.address).returncode == 1
        assert sheetshop("runs", "list", "--server", server.address, "--api-key-file", saved).returncode == 0

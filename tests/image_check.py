"""The image's own steps, run on its own context in a fresh environment, without a container engine.

It takes minutes, so `make image-check` runs it, and `make test` does not.
"""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from tests.servers import PATIENCE, eventually, free_port
from tests.shops import EXAMPLES, ROOT
from tests.test_deploy import DEPLOY, in_the_images_context


def steps(root, metrics_port):
    """The Dockerfile's instructions, with its folders under `root`."""
    text = (DEPLOY / "Dockerfile").read_text().replace("\\\n", " ").replace("9464", str(metrics_port))
    text = re.sub(r"(?<=[ =])/(opt|var|tmp)/", rf"{root}/\1/", text)
    return [line.split(maxsplit=1) for line in text.splitlines() if re.match("[A-Z]+ ", line)]


def copy_context(folder):
    tracked = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, capture_output=True, text=True, check=True).stdout
    for name in filter(in_the_images_context, tracked.split("\0")[:-1]):
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)


def test_the_image_builds_gets_healthy_plans_and_prints(tmp_path):
    copy_context(source := tmp_path / "source")
    (tools := tmp_path / "bin").mkdir()
    (tools / "python").symlink_to(Path(sys.executable).resolve())
    port, metrics_port, commands = free_port(), free_port(), {}
    env = {name: value for name, value in os.environ.items() if not re.match("SHEETSHOP|NUMBA|PYTHON", name)}
    env["PATH"] = str(tools)  # and so no compiler
    for instruction, rest in steps(tmp_path, metrics_port):
        if instruction == "ENV":
            env |= dict(pair.replace("$PATH", env["PATH"]).split("=", 1) for pair in rest.split())
        elif instruction == "RUN" and not rest.startswith("useradd"):
            subprocess.run(["/bin/sh", "-c", rest], cwd=source, env=env, check=True)
        elif instruction == "COPY" and rest.startswith("--from"):  # the second stage has no source
            shutil.rmtree(source)
            source.mkdir()
        elif instruction in ("ENTRYPOINT", "CMD", "HEALTHCHECK"):
            commands[instruction] = json.loads(rest[rest.index("[") :])

    def run(*command):
        return subprocess.run(command, cwd=source, env=env, capture_output=True, text=True, timeout=PATIENCE)

    env |= {"SHEETSHOP_HOST": "127.0.0.1", "SHEETSHOP_METRICS_HOST": "127.0.0.1"}
    serve = [*commands["ENTRYPOINT"], *commands["CMD"], "--port", str(port), "--metrics-port", str(metrics_port)]
    with (log := tmp_path / "log").open("w") as file, subprocess.Popen(serve, env=env, stderr=file) as server:
        try:
            eventually(lambda: server.poll() is not None or not run(*commands["HEALTHCHECK"]).returncode)
            assert server.poll() is None, log.read_text()
            table = [EXAMPLES / "drawings/jobs.csv", "--shop", EXAMPLES / "drawings/shop.yaml"]
            table += ["--server", f"127.0.0.1:{port}"]
            solved = run("sheetshop", "solve", *table, "--generations", "1", "--json")
            assert solved.returncode == 0, solved.stderr
            (source / "plan.json").write_text(solved.stdout)
            exported = run("sheetshop", "export", *table, "plan.json")
            assert exported.returncode == 0, exported.stderr
        finally:
            server.terminate()
    assert "compiling" not in log.read_text()
    assert run("python", "-c", "import sheetshop_ui.routes, psycopg, distributed, ortools").returncode == 0

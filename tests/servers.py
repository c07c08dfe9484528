"""Real `sheetshop` processes for tests."""

import json
import os
import shutil
import socket
import subprocess
import sys
import tempfile
import threading
import time
import urllib.error
import urllib.request
from pathlib import Path

import grpc
import psutil
import pytest
from grpc_health.v1 import health_pb2, health_pb2_grpc
from prometheus_client.parser import text_string_to_metric_families

from sheetshop.v1.scheduler_pb2_grpc import SchedulerServiceStub

COMMAND = [sys.executable, "-m", "sheetshop_cli"]
PATIENCE = 120  # seconds; only a hang should ever reach it


def sheetshop(*arguments, **more):
    command = [*COMMAND, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE, **more)


def eventually(find):
    """Wait until `find` returns something true, and return that."""
    deadline = time.monotonic() + PATIENCE
    while not (found := find()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return found


def has_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def _is_examiner(process):
    try:
        return "sheetshop_service.workers.examiner" in process.cmdline()
    except psutil.NoSuchProcess:
        return False


_reservations = []


def free_port():
    """A port that stays free: the system hands out only higher ones, and other tests see its UDP twin taken."""
    for port in range(20_000 + os.getpid() % 10_000, 32_000):
        twin = socket.socket(type=socket.SOCK_DGRAM)
        try:
            twin.bind(("127.0.0.1", port))
            with socket.socket() as probe:
                probe.bind(("127.0.0.1", port))
        except OSError:
            twin.close()
            continue
        _reservations.append(twin)
        return port
    raise AssertionError("no port is free")


def fetch(url, body=None, headers=None, tls=None):
    """The status and the body, with no proxy in between."""
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPSHandler(context=tls))
    try:
        reply = opener.open(urllib.request.Request(url, body, headers or {}), timeout=PATIENCE)
    except urllib.error.HTTPError as refusal:
        reply = refusal
    with reply:
        return reply.status, reply.read()


def need(program):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")


class Server:
    """`sheetshop serve` on free ports, with a data folder of its own."""

    def __init__(self, *flags, wait=True, env=None):
        self._folder = tempfile.TemporaryDirectory()
        self.data = Path(self._folder.name)
        command = [*COMMAND, "serve", "--port", "0", "--metrics-port", "0", "--drain-seconds", "0", *map(str, flags)]
        own = {"XDG_DATA_HOME": self._folder.name}
        if sys.platform != "linux":  # where the data folder cannot be moved
            own["SHEETSHOP_STORE"] = f"sqlite:///{self.data}/sheetshop/runs.db"
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=os.environ | own | (env or {}))
        self.lines = []
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        listening = self.wait_for("listening")
        self.address, self.metrics_address = listening["address"], listening["metrics_address"]
        self.http_address, self.port = listening["http_address"], self.address.rpartition(":")[2]
        self.channel = grpc.insecure_channel(self.address, [("grpc.enable_http_proxy", 0)])
        self.stub = SchedulerServiceStub(self.channel)
        try:
            if wait:
                self.wait_for("serving")
        except BaseException:
            self.kill()
            raise

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.channel.close()
        self.process.terminate()
        try:
            self.process.wait(PATIENCE)
        finally:
            self.process.kill()
        self._reader.join(PATIENCE)
        self._folder.cleanup()

    def kill(self):
        self.process.kill()
        self.process.wait()

    def is_healthy(self):
        reply = health_pb2_grpc.HealthStub(self.channel).Check(health_pb2.HealthCheckRequest())
        return reply.status == reply.SERVING

    def probe(self, path):
        return fetch(f"http://{self.metrics_address}{path}")[0]

    def _read(self):
        with self.process.stderr:
            for line in self.process.stderr:
                self.lines.append(line)

    def logs(self, event, **fields):
        entries = [json.loads(line) for line in list(self.lines)]
        return [entry for entry in entries if entry.items() >= {"event": event, **fields}.items()]

    def wait_for(self, event, **fields):
        def find():
            assert self._reader.is_alive() or self.logs(event, **fields), "".join(self.lines)
            return self.logs(event, **fields)

        return eventually(find)[0]

    def workers(self):
        return [child for child in psutil.Process(self.process.pid).children() if not _is_examiner(child)]

    def examiners(self):
        return list(filter(_is_examiner, psutil.Process(self.process.pid).children()))

    def samples(self):
        text = fetch(f"http://{self.metrics_address}/metrics")[1].decode()
        return [one for family in text_string_to_metric_families(text) for one in family.samples]

    def metric(self, name, **labels):
        return sum(one.value for one in self.samples() if one.name == name and one.labels.items() >= labels.items())

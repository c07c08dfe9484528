"""Real `sheetshop` processes for tests."""

import json
import subprocess
import sys
import threading
import time
import urllib.request

import grpc
import psutil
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


class Server:
    """`sheetshop serve` on free ports."""

    def __init__(self, *flags, wait=True):
        command = [*COMMAND, "serve", "--port", "0", "--metrics-port", "0", *flags]
        self.process = subprocess.Popen(command, stderr=subprocess.PIPE, text=True)
        self.lines = []
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()
        listening = self.wait_for("listening")
        self.address, self.metrics_address = listening["address"], listening["metrics_address"]
        self.channel = grpc.insecure_channel(self.address, [("grpc.enable_http_proxy", 0)])
        self.stub = SchedulerServiceStub(self.channel)
        if wait:
            self.wait_for("serving")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.channel.close()
        self.process.terminate()
        self.process.wait(PATIENCE)
        self._reader.join(PATIENCE)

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
        return psutil.Process(self.process.pid).children()

    def samples(self):
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with opener.open(f"http://{self.metrics_address}/metrics") as reply:
            return [one for family in text_string_to_metric_families(reply.read().decode()) for one in family.samples]

    def metric(self, name, **labels):
        return sum(one.value for one in self.samples() if one.name == name and one.labels.items() >= labels.items())

"""A real nginx on loopback, with the configuration in deploy/."""

import socket
import subprocess
import tempfile
from pathlib import Path

from tests.servers import PATIENCE, eventually, free_port
from tests.shops import ROOT

TEMPORARY = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")


class Nginx:
    """`backends` has the flags of the two servers behind it."""

    def __init__(self, read_timeout=60):
        self._folder = tempfile.TemporaryDirectory()
        ports = {usual: free_port() for usual in (50051, 8080, 50061, 8081, 50062, 8082)}
        self.address, self.http_address = (f"127.0.0.1:{ports[usual]}" for usual in (50051, 8080))
        self.backends = [("--port", ports[50061 + n], "--http-port", ports[8081 + n]) for n in range(2)]
        text = (ROOT / "deploy/nginx/sheetshop.conf").read_text().replace("60s", f"{read_timeout}s")
        for usual, port in ports.items():
            text = text.replace(f"127.0.0.1:{usual}", f"127.0.0.1:{port}")
        folders = "".join(f"{kind}_temp_path {kind};" for kind in TEMPORARY)
        main = "daemon off; master_process off; pid pid; events {}"
        Path(self._folder.name, "nginx.conf").write_text(f"{main} http {{ access_log off; {folders}\n{text} }}")
        self._process = subprocess.Popen(["nginx", "-p", self._folder.name, "-c", "nginx.conf", "-e", "log"])

        def listens():
            assert self._process.poll() is None, self.log()
            with socket.socket() as probe:
                return not probe.connect_ex(("127.0.0.1", ports[8080]))

        eventually(listens)

    def log(self):
        return Path(self._folder.name, "log").read_text()

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self._process.terminate()
        self._process.wait(PATIENCE)
        self._folder.cleanup()

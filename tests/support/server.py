"""A real dashboard process on a free loopback port."""

import os
import re
import subprocess
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path

import psutil

COMMAND = [sys.executable, "-P", "-m", "aerorisk.app"]


class Server:
    def __init__(self, home, *flags, command=COMMAND, **environment):
        self.home, self.flags, self.command = Path(home), flags, command
        self.environment = {**os.environ, "AERORISK_HOME": str(home), **environment}
        self.home.mkdir(parents=True, exist_ok=True)
        self.log, self.port = self.home / "server.log", 0

    def __enter__(self):
        with self.log.open("a") as log:
            self.process = subprocess.Popen(
                [*self.command, "--port", str(self.port), *self.flags],
                env=self.environment,
                cwd=self.home,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            )
        found = re.search(r"(http://\S+:(\d+)\S*)/ ", self.process.stdout.readline())
        assert found, self.log.read_text()
        self.url, self.port = found[1], int(found[2])
        return self

    def __exit__(self, *exception):
        self.process.terminate()
        self.process.wait(30)
        self.process.stdout.close()

    def restart(self):
        self.__exit__()
        self.__enter__()

    def workers(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def request(self, route, data=None, method=None, **headers):
        """The status, body and headers, whatever the status."""
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with opener.open(
                urllib.request.Request(self.url + route, data, headers, method=method)
            ) as response:
                return response.status, response.read(), response.headers
        except urllib.error.HTTPError as error:
            with error:
                return error.code, error.read(), error.headers


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.05)
    return value

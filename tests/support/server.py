"""A real dashboard process on a free loopback port."""

import json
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
    def __init__(self, home, *flags, command=COMMAND, examples=False, **environment):
        flags = flags if examples else (*flags, "--no-examples")
        self.home, self.flags, self.command = Path(home), flags, command
        self.environment = {**os.environ, "AERORISK_HOME": str(home), **environment}
        self.home.mkdir(parents=True, exist_ok=True)
        self.log, self.port, self.callbacks = self.home / "server.log", 0, []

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

    def callback(self, output, inputs, state=None, **headers):
        """Calls the Dash callback that has this output, as a browser would. Values are by "id.property"."""
        if not self.callbacks:
            self.callbacks = json.loads(self.request("/_dash-dependencies", **headers)[1])
        found = next(each for each in self.callbacks if output in each["output"].strip(".").split("..."))
        outputs = [
            dict(zip(("id", "property"), part.rsplit(".", 1), strict=True))
            for part in found["output"].strip(".").split("...")
        ]
        given = {**inputs, **(state or {})}
        body = {
            part: [each | {"value": given.get(f"{each['id']}.{each['property']}")} for each in found[part]]
            for part in ("inputs", "state")
        }
        # A pattern that matches nothing on the page is sent as an empty list.
        for listed in (outputs, *body.values()):
            listed[:] = [[] if '["ALL"]' in each["id"] else each for each in listed]
        body |= {
            "output": found["output"],
            "outputs": outputs if len(outputs) > 1 else outputs[0],
            "changedPropIds": list(inputs),
        }
        return self.request(
            "/_dash-update-component", json.dumps(body).encode(), Content_Type="application/json", **headers
        )[:2]

    def page(self, route, **headers):
        location = {"_pages_location.pathname": route, "_pages_location.search": ""}
        status, body = self.callback("_pages_content.children", location, **headers)
        assert status == 200, body
        return body


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never held"
        time.sleep(0.05)
    return value

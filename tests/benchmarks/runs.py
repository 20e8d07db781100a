"""The Runs and Data pages of a home that has filled up."""

import json
import os
import time
from concurrent.futures import ThreadPoolExecutor

from measuring import HOME, say, timed

from aerorisk.core.runs import store
from support.server import Server
from support.studies import finished


def many_runs():
    """Copies of one small run and one large run, so that the times can be compared by the size of results."""
    for values in ({"analysis": "sro"}, {"analysis": "ols"}):
        os.environ["AERORISK_HOME"] = str(home := HOME / values["analysis"])
        source = store.path(finished(**values))
        megabytes = (source / "result.json").stat().st_size / 1e6
        for count in (2000, 20_000):
            _copy(source, count)
            with Server(home) as server:
                first_s = timed(_search, server)[1]
                time.sleep(first_s)
                search_s = timed(_search, server)[1]
                data_s = timed(server.page, "/data")[1]
                with ThreadPoolExecutor(8) as users:
                    searches = [users.submit(_search, server) for _ in range(8)]
                    time.sleep(0.05)
                    health_s = timed(server.request, "/health")[1]
                assert all(each.result() for each in searches)
            say(
                f"{count:,} runs of {1000 * megabytes:,.0f} kB: first list {first_s:.2f} s, search "
                f"{search_s:.2f} s, Data page {data_s:.2f} s, /health during eight searches {health_s:.2f} s"
            )


def _search(server):
    status, body = server.callback("runs-list.children", {"runs-search.value": "copy"})
    return status == 200 and b"Copy 1" in body


def _copy(source, count):
    record = json.loads((source / "run.json").read_text("utf-8"))
    for number in range(len(store.ids()), count):
        folder = source.with_name(f"{number:012x}")
        folder.mkdir()
        (folder / "run.json").write_text(json.dumps(record | {"id": folder.name, "title": f"Copy {number}"}))
        for name in ("result.json", store.BRIEF):
            os.link(source / name, folder / name)

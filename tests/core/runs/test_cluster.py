import dask
import psutil
import pytest
from distributed import Client, LocalCluster

import aerorisk
from aerorisk.core.runs import cluster as cluster_engine
from aerorisk.core.runs.cluster import Cluster
from aerorisk.core.study.context import Context
from support.flights import saved, synthetic_tracks

ADW = {"analysis": "adw", "trials": 1_000_000}


@pytest.fixture(scope="module")
def cluster():
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "threads_per_worker": 1}
    # At this pace the memory manager would drop, many times a test, models that are held as a task's result.
    eager = dask.config.set({"distributed.scheduler.active-memory-manager.interval": "0.05s"})
    with eager, LocalCluster(n_workers=2, processes=True, **settings) as started:
        yield started


def test_batches_and_track_files_give_the_local_result_bit_for_bit(cluster, tmp_path, monkeypatch):
    tracks = {
        "analysis": "ols",
        "tracks": saved(synthetic_tracks(600), tmp_path / "t.parquet"),
        "spacing_m": 4000,
    }
    for study in (ADW, {"analysis": "encounters", "encounters": 50_000}, tracks):
        results = []
        for scheduler in (cluster.scheduler_address, None):
            monkeypatch.setenv("AERORISK_HOME", str(tmp_path / f"home-{len(results)}"))
            results.append(aerorisk.run(study, scheduler=scheduler))
        assert results[0] == results[1]


def test_models_go_to_each_worker_once(cluster):
    def place_of(shared, index):
        return psutil.Process().pid, id(shared)

    places = set(
        Context(Cluster(cluster.scheduler_address)).map(place_of, {"models": bytes(10**6)}, range(60))
    )
    assert len(places) == len({pid for pid, _ in places})
    with Client(cluster, set_as_default=False) as client:
        left = client.run(lambda dask_worker: [name for name in dask_worker.plugins if "aerorisk" in name])
    assert not any(left.values())


def test_grouped_batches_come_in_order_with_gaps_and_an_early_stop(cluster):
    wanted = [index for index in range(150) if index % 7]
    squares = Context(Cluster(cluster.scheduler_address)).map(lambda _, index: index**2, None, wanted)
    assert [next(squares) for _ in range(100)] == [index**2 for index in wanted[:100]]
    squares.close()


def test_the_result_is_the_same_when_a_worker_is_killed_midway(cluster):
    with Client(cluster, set_as_default=False) as client:
        victims = [psutil.Process(next(iter(client.run(lambda: psutil.Process().pid).values())))]

    def kill_one(progress):
        if (progress.fraction or 0) > 0.3 and victims:
            victims.pop().kill()

    assert aerorisk.run(ADW, scheduler=cluster.scheduler_address, progress=kill_one) == aerorisk.run(ADW)
    assert not victims


@pytest.mark.parametrize(("lost", "said"), [("workers", "no worker"), ("scheduler", "was lost")])
def test_a_cluster_that_goes_away_is_named(lost, said, monkeypatch):
    monkeypatch.setattr(cluster_engine, "_WITHOUT_WORKERS_S", 1)
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "protocol": "tcp"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **settings) as small:
        batches = Context(Cluster(small.scheduler_address)).map(lambda _, index: index, None, range(10**6))
        assert next(batches) == 0
        if lost == "workers":
            small.scale(0)
        else:
            small.sync(small.scheduler.close)
        with pytest.raises(aerorisk.AeroriskError, match=said):
            list(batches)

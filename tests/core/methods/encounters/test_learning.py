import math

import numpy as np
import pandas as pd
import pytest

import aerorisk
from aerorisk.core.inputs import runways
from aerorisk.core.inputs.tables.table import Reading, Table
from aerorisk.core.methods.encounters import files
from aerorisk.core.methods.encounters.learning.detection import airspace, filters, funnel, search
from aerorisk.core.methods.encounters.learning.detection.surroundings import Surroundings
from aerorisk.core.methods.encounters.learning.fitting import notional, statistics, structure, training
from aerorisk.core.methods.encounters.learning.study import LearningStudy
from aerorisk.core.methods.encounters.model.correlated import VARIABLES
from aerorisk.core.methods.encounters.sampling.plan import plan
from aerorisk.core.storage import datasets
from aerorisk.core.study.context import Context
from aerorisk.core.tracks.enroute import scans
from aerorisk.core.tracks.flights import split
from support.flights import saved
from support.twins.encounters.sampling import sample

STUDY = LearningStudy(ground_elevation_ft=0)
COUNT = 6500


def planned(model=files.DEMONSTRATION):
    return plan(aerorisk.study({"analysis": "encounters", "model": model, "importance_sampling": False}))


def flights_of(frame):
    labels = {name: "category" for name in ("flight_id", "squawk", "sensor") if name in frame}
    return split(Table(frame.reset_index(drop=True).astype(labels), Reading()))


def surroundings(study):
    return Surroundings(runways.table(), study.ground_elevation_ft)


def find(frame, study=STUDY):
    return funnel.sift(study, flights_of(frame), airspace.notional_volumes(), surroundings(study), Context())


@pytest.fixture(scope="module")
def round_trip(samples):
    chosen = planned(str(samples / "cor_v1.txt"))
    encounters = find(notional.radar_tracks(chosen.tables, COUNT)).encounters
    indices = np.array([round((each.time_s - notional.START_S) / notional.EVERY_S) for each in encounters])
    return chosen, training.binned(chosen.model, encounters), sample(chosen.tables, indices).bins.T


def distance(bins, others):
    """Half the summed differences of two histograms: the share of encounters that would have to move."""
    return (
        np.abs(
            np.bincount(bins, minlength=20) / len(bins) - np.bincount(others, minlength=20) / len(others)
        ).sum()
        / 2
    )


def test_marginals_come_back_from_noisy_radar_tracks(round_trip):
    """docs/learning.md explains both tolerances."""
    chosen, (measured, _), true = round_trip
    drawn = sample(chosen.tables, np.arange(COUNT)).bins
    assert len(true) > COUNT / 2
    for node, name in enumerate(VARIABLES):
        assert distance(measured[:, node], true[:, node]) < 0.06, name
        assert distance(measured[:, node], drawn[node]) < (0.18 if name == "hmd" else 0.10), name


def test_the_true_graph_outscores_an_empty_and_a_shuffled_one(round_trip):
    chosen, (bins, rate_bins), _ = round_trip
    network, rng = chosen.model.initial, np.random.default_rng(1)
    order = rng.permutation(16)
    shuffled = tuple(
        tuple(sorted(int(order[p]) for p in network.parents[list(order).index(node)])) for node in range(16)
    )
    seen = statistics.initial_sample(network.sizes, bins)
    true, empty, wrong = (statistics.score(seen, graph) for graph in (network.parents, ((),) * 16, shuffled))
    assert true > max(empty, wrong)
    steps = statistics.transition_sample(network.sizes, bins, rate_bins)
    assert statistics.score(steps, chosen.model.transition.parents) > statistics.score(steps, ((),) * 20)


def test_the_score_is_the_marginal_likelihood():
    seen = statistics.initial_sample((2,), np.array([[0], [0], [1]]))
    assert statistics.score(seen, ((),)) == pytest.approx(math.log(1 / 2 * 2 / 3 * 1 / 4))


def test_structure_search_recovers_a_small_known_network():
    rng = np.random.default_rng(5)
    a, b, alone = rng.integers(0, 2, (3, 4000))
    c = np.where(rng.random(4000) < 0.8, a + b, rng.integers(0, 3, 4000))
    d = np.where(rng.random(4000) < 0.85, c == 2, rng.integers(0, 2, 4000))
    seen = statistics.initial_sample((2, 2, 3, 2, 2), np.column_stack([a, b, c, d, alone]))
    assert structure.Search(seen, structure.layered([range(5)])).best(rng) == ((), (), (0, 1), (2,), ())


def test_the_indexed_search_finds_what_all_pairs_find(monkeypatch):
    frame = notional.radar_tracks(planned().tables, 150)
    # Five moments for all of them, so that the sky is crowded.
    frame["time_s"] = notional.START_S + (frame["time_s"] - notional.START_S + 100) % (5 * notional.EVERY_S)
    job = funnel.prepare(STUDY, flights_of(frame), surroundings(STUDY), Context()).job
    indexed = search.search(job, Context()).events

    def all_pairs(position, label, radius_nm):
        yield np.argwhere(np.triu(label[:, None] == label, 1))

    monkeypatch.setattr(search, "close_pairs", all_pairs)
    pd.testing.assert_frame_equal(indexed, search.search(job, Context()).events)
    assert len(indexed) > 500


def test_close_pairs_are_those_within_the_radius():
    rng = np.random.default_rng(2)
    position, label = (
        scans.to_earth(rng.uniform(48, 49, 800), rng.uniform(179.5, 180.5, 800)),
        rng.integers(0, 4, 800),
    )
    is_close = np.linalg.norm(position[:, None] - position, axis=2) <= filters.PROXIMITY_NM
    expected = np.argwhere(np.triu(is_close & (label[:, None] == label), 1))
    assert (
        sorted(np.concatenate(list(scans.close_pairs(position, label, filters.PROXIMITY_NM))).tolist())
        == expected.tolist()
    )


def test_no_aircraft_meets_itself_in_a_second_sensors_track():
    frame = notional.radar_tracks(planned().tables, 60).astype({"flight_id": str, "squawk": str})
    second = frame.assign(
        flight_id=frame["flight_id"] + "2", time_s=frame["time_s"] + 0.3, lat_deg=frame["lat_deg"] + 0.001
    )
    alone, fused = find(frame), find(pd.concat([frame.assign(sensor="north"), second.assign(sensor="south")]))
    assert dict(fused.stages)["Aircraft, after merging sensors"] == 120
    assert len(fused.encounters) == pytest.approx(len(alone.encounters), abs=3)
    assert all(
        len({name.rstrip("2") for name in fused.names[list(each.tracks)]}) == 2 for each in fused.encounters
    )


def test_parallel_approaches_at_charles_de_gaulle_are_filtered_out():
    airport, t = runways.table().airport("LFPG"), np.arange(0, 200, 4.0)
    frames = []
    for name, start_m, speed in (("26L", 19_000, 72), ("26R", 20_300, 84)):
        before = start_m - speed * t
        lat, lon = airport.runway(name, "").threshold.to_geodetic(before, 0 * t)
        columns = {"time_s": 1.6e9 + t, "lat_deg": lat, "lon_deg": lon, "altitude_ft": 400 + 0.172 * before}
        frames.append(pd.DataFrame(columns).assign(flight_id=name))
    left = dict(find(pd.concat(frames), LearningStudy()).stages)
    assert (left["Are outside special-use airspace"], left["Are not parallel-runway operations"]) == (
        1,
        0,
    )


@pytest.mark.parametrize("name", ["paris.json.gz", "switzerland.json.gz"])
def test_real_traffic_with_too_few_encounters_gives_no_model(samples, name):
    study = aerorisk.study({"analysis": "learn-encounters", "tracks": str(samples / name)})
    result = aerorisk.run(study)
    assert dict(result.funnel)["Pairs that pass the proximity test"] > 50
    assert result.flight_hours > 20 and result.encounters_per_h.high > 0
    assert result.encounters_found == 0 and result.data_set is None
    assert "no model was made" in aerorisk.summarise(study, result).verdict


def test_a_learned_model_serves_a_study_and_a_heavier_prior_keeps_more_of_the_old_one(tmp_path):
    study = {
        "analysis": "learn-encounters",
        "model": files.DEMONSTRATION,
        "tracks": saved(notional.radar_tracks(planned().tables, 80), tmp_path / "radar.csv"),
    }
    light, heavy = (aerorisk.run(study | {"prior_weight": weight}) for weight in (1, 1e6))
    assert light.learned.shares[1].share > 0.9 > 0.01 > heavy.learned.shares[1].share
    assert datasets.describe(light.data_set, files.KIND.name).origin == "notional"
    assert planned(heavy.data_set).p_nmac_at_tca == pytest.approx(planned().p_nmac_at_tca, rel=0.02)
    assert planned(light.data_set).marginal(0)[3] > planned().marginal(0)[3]

import io
import zipfile

import numpy as np
import pytest

import aerorisk
from aerorisk.core.base.units import FT_PER_NM
from aerorisk.core.methods.encounters import files
from aerorisk.core.methods.encounters.bench.plugin.volumes import dot
from aerorisk.core.methods.encounters.export import lists
from aerorisk.core.methods.encounters.model import inference, rules
from aerorisk.core.methods.encounters.model.correlated import (
    BETA,
    CHI,
    DYNAMIC,
    HMD,
    V1,
    VARIABLES,
    VMD,
    A,
    L,
)
from aerorisk.core.methods.encounters.sampling import prescribed
from aerorisk.core.methods.encounters.sampling.plan import plan
from aerorisk.core.methods.encounters.simulation import outcomes as kernel
from aerorisk.core.methods.encounters.simulation import replay, sampled
from aerorisk.core.storage import datasets
from support.twins.encounters import outcomes as twin
from support.twins.encounters.flight import fly
from support.twins.encounters.sampling import sample

PLAIN = {
    "analysis": "encounters",
    "model": files.DEMONSTRATION,
    "importance_sampling": False,
    "equipage": ["UU"],
}


@pytest.fixture(scope="module", params=["demonstration", "lincoln"])
def model(request):
    if request.param == "demonstration":
        return files.DEMONSTRATION
    return datasets.add(files.KIND.name, request.getfixturevalue("samples") / "cor_v1.txt", "cor_v1.txt").id


def planned(**changes):
    return plan(aerorisk.study(PLAIN | changes))


def assert_frequencies(bins, chances):
    expected = len(bins) * chances
    counts = np.bincount(bins, minlength=len(chances))
    assert (np.abs(counts - expected) <= 4.5 * np.sqrt(expected * (1 - chances)) + 2).all(), (
        counts,
        expected,
    )


@pytest.mark.parametrize("well_clear", ["do-365", "f3442"])
def test_kernel_matches_its_twin_encounter_by_encounter(model, well_clear):
    tables = planned(model=model, importance_sampling=True, well_clear=well_clear).tables
    (found, bins), (expected, expected_bins) = (
        kernel.outcomes(tables, 500, 3500),
        twin.outcomes(tables, np.arange(500, 3500)),
    )
    np.testing.assert_array_equal(bins, expected_bins)
    np.testing.assert_array_equal(found, expected)
    assert np.bitwise_or.reduce(found) == rules.OUTCOMES - 1


def test_counts_by_cell_match_plain_numpy():
    rng, expected = np.random.default_rng(1), np.zeros((5, 16, 100))
    cells, bins = rng.integers(0, 5, 300), rng.integers(0, 9, (16, 300))
    np.add.at(expected, (cells, np.arange(16)[:, None], bins), 1)
    counts = np.zeros_like(expected)
    kernel.count_by_cell(cells, bins.astype(np.int8), counts)
    np.testing.assert_array_equal(counts, expected)


def test_the_kernels_tracks_match_the_twins(model):
    chosen, indices = planned(model=model, importance_sampling=True), np.arange(3, 3000, 7)
    pairs, flights = sampled.draw(chosen, indices)
    drawn = sample(chosen.tables, indices)
    plain = fly(chosen.tables, drawn)
    for name in ("place", "velocity", "altitude", "climb"):
        np.testing.assert_allclose(getattr(pairs, name), getattr(plain, name).T, atol=1e-6, err_msg=name)
    np.testing.assert_array_equal(pairs.first, -plain.lead_s)
    np.testing.assert_allclose(flights.values, drawn.values)
    np.testing.assert_allclose(flights.turn_dps[..., :-1], drawn.rates[:, 2:].T)


def test_sampled_marginals_agree_with_the_exact_ones(model):
    chosen = planned(model=model)
    for node, bins in enumerate(kernel.outcomes(chosen.tables, 0, 100_000)[1]):
        assert_frequencies(bins, inference.marginal(chosen.model.initial, [node]))


def test_each_variable_follows_the_busiest_row_of_its_table(model):
    chosen = planned(model=model)
    network, bins = chosen.model.initial, kernel.outcomes(chosen.tables, 0, 100_000)[1]
    for node, parents in enumerate(network.parents):
        rows = (
            np.ravel_multi_index(bins[list(parents)], [network.sizes[p] for p in parents])
            if parents
            else 0 * bins[0]
        )
        busiest = np.bincount(rows).argmax()
        assert_frequencies(
            bins[node][rows == busiest], network.table(node).reshape(-1, network.sizes[node])[busiest]
        )


def test_transition_frequencies_agree_with_the_tables(model):
    chosen = planned(model=model)
    network, drawn = chosen.model.transition, sample(chosen.tables, np.arange(8000))
    state = [np.broadcast_to(bins, (rules.STEPS - 1, len(bins))) for bins in drawn.bins]
    for rate, node in enumerate(DYNAMIC):
        state[node] = drawn.rate_bins[:-1, rate]
        state.append(drawn.rate_bins[1:, rate])
    for node in range(len(VARIABLES), len(state)):
        parents = network.parents[node]
        rows = np.ravel_multi_index([state[p] for p in parents], [network.sizes[p] for p in parents])
        for row in np.argsort(np.bincount(rows.ravel()))[-5:]:
            assert_frequencies(
                state[node][rows == row], network.table(node).reshape(-1, network.sizes[node])[row]
            )


def test_a_bin_that_spans_zero_gives_zero_and_others_resample_at_their_rate(model):
    chosen = planned(model=model)
    drawn, level = sample(chosen.tables, np.arange(8000)), chosen.model.bin_of(DYNAMIC[0], 0)
    bins, rates = drawn.rate_bins[:, 0], drawn.rates[:, 0]
    assert not rates[bins == level].any()
    stays = (bins[1:] == bins[:-1]) & (bins[1:] != level)
    assert (rates[1:] != rates[:-1])[stays].mean() == pytest.approx(chosen.model.resample_rates[0], rel=0.1)


def test_geometry_at_tca_holds_for_every_encounter(model):
    tables = planned(model=model).tables
    drawn = sample(tables, np.arange(6000))
    tracks, at = fly(tables, drawn), rules.BEFORE_S
    apart, closing, (own, other) = tracks.apart[at], tracks.closing[at], tracks.velocity[at]
    np.testing.assert_allclose(np.abs(apart), drawn.values[HMD] * FT_PER_NM, atol=1e-6)
    np.testing.assert_allclose(tracks.altitude[at, 0] - tracks.altitude[at, 1], drawn.values[VMD], atol=1e-6)
    np.testing.assert_allclose(np.angle(other / own, deg=True) % 360, drawn.values[BETA], atol=1e-6)
    np.testing.assert_allclose(dot(apart, closing), 0, atol=1e-4)
    np.testing.assert_array_equal(dot(apart, own) >= 0, drawn.bins[CHI] == 0)
    assert 50 <= tracks.speed_kt.min() < tracks.speed_kt.max() <= 600


def test_a_slow_closure_starts_outside_the_filters_volume(model):
    tables = planned(model=model).tables
    every = fly(tables, sample(tables, np.arange(8000)))
    tracks = every.only((every.lead_s > 0) & (every.lead_s < rules.LONGEST_LEAD_S)).led_in()
    first, columns = tracks.has_begun.argmax(axis=0), np.arange(len(tracks.lead_s))
    z_ft, dm_nm, _ = rules.filter_thresholds(tracks.altitude[-rules.STEPS - 1].min(axis=0))
    above = np.abs(np.diff(tracks.altitude, axis=1))[first, 0, columns]
    assert len(columns) > 5
    assert ((above >= z_ft) | (np.abs(tracks.apart[first, columns]) >= dm_nm * FT_PER_NM)).all()


def test_conditioning_on_a_child_matches_rejection_sampling(model):
    every = kernel.outcomes(planned(model=model).tables, 0, 200_000)[1]
    kept, narrowed = (
        every[:, (every[HMD] == 0) & (every[V1] >= 2)],
        planned(model=model, given={"hmd": 1, "v1": [3, 4, 5, 6]}),
    )
    drawn = kernel.outcomes(narrowed.tables, 0, 20_000)[1]
    for node in range(len(VARIABLES)):
        assert_frequencies(kept[node], narrowed.marginal(node))
        assert_frequencies(drawn[node], narrowed.marginal(node))


def test_an_alternative_distribution_replaces_the_marginal():
    chosen = planned(alternatives=[{"variable": "v1", "weights": [3, 1, 0, 0, 0, 0]}])
    assert_frequencies(kernel.outcomes(chosen.tables, 0, 20_000)[1][V1], np.array([0.75, 0.25, 0, 0, 0, 0]))


def test_a_prescribed_climb_is_flown_in_every_encounter(tmp_path):
    name, content = prescribed.KIND.sample()
    (tmp_path / name).write_bytes(content)
    tables = planned(trajectory=str(tmp_path / name), prescribed="AC2", equipage=["TU"]).tables
    tracks = fly(tables, sample(tables, np.arange(300)))
    np.testing.assert_allclose(tracks.altitude[:, 1].T, np.tile(4000 + 25 * np.arange(51), (300, 1)))
    np.testing.assert_array_equal(
        kernel.outcomes(tables, 0, 300)[0], twin.outcomes(tables, np.arange(300))[0]
    )


def test_importance_sampling_finds_the_exact_value_with_a_narrower_interval(model):
    weighted, plain = (
        aerorisk.run(PLAIN | {"model": model, "encounters": 100_000, "importance_sampling": on})
        for on in (True, False)
    )
    for result in (weighted, plain):
        rate = result.rates["p_nmac_at_tca"]
        assert abs(rate.value - result.p_nmac_at_tca_exact) < 2 * rate.half_width
    assert weighted.rates["p_nmac_at_tca"].half_width < plain.rates["p_nmac_at_tca"].half_width / 3
    assert weighted.effective_sample_size < plain.effective_sample_size == pytest.approx(100_000)


def test_one_worker_and_two_give_the_same_result():
    study = {"analysis": "encounters", "encounters": 4000}
    assert aerorisk.run(study, workers=1) == aerorisk.run(study, workers=2)


def test_an_encounter_is_regenerated_from_seed_and_index_alone():
    def replayed(chosen):
        return replay.replay(aerorisk.study(PLAIN), chosen, 77, "UU")

    chosen = planned()
    among_many = fly(chosen.tables, sample(chosen.tables, np.arange(100))).altitude[:, 0, 77]
    np.testing.assert_allclose(replayed(planned())[0].altitude_ft[0][-51:], among_many)
    assert replayed(planned(seed=2)) != replayed(chosen)


def test_an_exported_track_climbs_at_its_exported_rate():
    archive = zipfile.ZipFile(io.BytesIO(lists.appendix_c(planned(), np.arange(20))))
    rows = np.loadtxt(archive.open("cor_ac1.txt"))
    is_same_track = np.diff(rows[:, 0]) == 0
    rate_fpm, climbed_ft = rows[:-1, 2][is_same_track], np.diff(rows[:, 8])[is_same_track]
    assert np.abs(rate_fpm).max() > 500
    assert climbed_ft == pytest.approx(rate_fpm / 60, abs=0.01)


def test_the_export_has_the_three_files_of_appendix_c():
    archive = zipfile.ZipFile(io.BytesIO(lists.appendix_c(planned(given={"A": 1, "L": 2}), np.array([3, 9]))))
    listed, first, second = (np.loadtxt(archive.open(f"cor_{name}.txt")) for name in ("enc", "ac1", "ac2"))
    assert listed[:, [0, 1 + A, 1 + L]].tolist() == [[3, 1, 2], [9, 1, 2]]
    apart = (first - second)[first[:, 1] == 40]
    np.testing.assert_allclose(np.hypot(apart[:, 6], apart[:, 7]), listed[:, 15] * FT_PER_NM, atol=0.01)
    np.testing.assert_allclose(apart[:, 8], listed[:, 16], atol=0.01)


@pytest.mark.parametrize(
    ("given", "said"), [({"L": 9}, "L has bins 1 to 5"), ({"speed": 1}, "not a variable")]
)
def test_an_impossible_condition_is_named(given, said):
    with pytest.raises(aerorisk.InputError, match=said):
        planned(given=given)


@pytest.mark.parametrize(
    ("name", "lincolns"),
    [
        ("C2", [0.333, 0.667]),
        ("v1", [0.181, 0.601, 0.166, 0.037, 0.013, 0.003]),
        ("hdot2", [0.002, 0.005, 0.038, 0.083, 0.766, 0.079, 0.020, 0.005, 0.002]),
        ("hmd", [0.064, 0.385, 0.339, 0.212]),
    ],
)
def test_the_demonstration_model_has_the_marginals_of_lincolns(name, lincolns):
    assert planned().marginal(VARIABLES.index(name)) == pytest.approx(lincolns, abs=1e-3)

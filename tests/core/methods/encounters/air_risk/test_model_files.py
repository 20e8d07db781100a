import functools
import hashlib
import http.server
import threading
from dataclasses import replace

import numpy as np
import pytest

import aerorisk
from aerorisk import InputError
from aerorisk.core.methods.encounters import files as correlated_files
from aerorisk.core.methods.encounters.air_risk import files
from aerorisk.core.methods.encounters.air_risk.traffic import notional
from aerorisk.core.storage import downloads
from support.air_traffic import END_NM2, KT_PER_FPM, WALL_NM2, model_text, only, run, saved_model, steady

# At 40 kt and one aircraft per NM³, computed apart from this code: NMACs an hour, and the mean speed.
PUBLISHED = {
    "uncor_1200code_v1.txt": (0.656886, 111.52),
    "uncor_1200code_v2p1.txt": (0.672645, 115.14),
    "uncor_1200only_fwse_v1p2.txt": (0.611055, 102.47),
    "uncor_allcode_rotorcraft_v1.txt": (0.544000, 91.49),
    "glider_v1.txt": (0.492903, 72.14),
    "haa_v1.txt": (0.631402, 104.68),
    "balloon_v1.txt": (0.241943, 0),
}
HOVERING = {"own_speed_kt": 0, "density_per_nm3": 1}


@pytest.mark.parametrize("name", PUBLISHED)
def test_each_of_lincolns_files_gives_its_reference_rate(samples, name):
    result, summary = run(model=str(samples / name), density_per_nm3=1, encounters=50_000)
    rate, speed_kt = PUBLISHED[name]
    assert result.nmac_per_h_exact == pytest.approx(rate, abs=2e-6)
    assert result.mean_intruder_speed_kt == pytest.approx(speed_kt, abs=0.006)
    # Four standard errors of 2,500 NMACs.
    assert result.nmac_per_h == pytest.approx(rate, rel=0.09)
    assert summary.provenance[0].origin == "published"


def test_the_rates_by_layer_are_the_reference_ones(samples):
    model = str(samples / "uncor_1200code_v1.txt")
    layers = run(model=model, own_speed_kt=100, density_per_nm3=1)[0].classes[0].layers
    assert [each.share for each in layers] == pytest.approx(
        [0.273935, 0.478991, 0.161712, 0.085363], abs=1e-6
    )
    assert [each.exact_per_h for each in layers] == pytest.approx(
        [0.740419, 0.772804, 0.818109, 0.943489], abs=2e-6
    )
    assert [each.label for each in layers][::3] == ["500 to 1,200 ft", "5,000 to 18,000 ft"]


def test_the_downloads_have_the_hashes_of_the_files(samples):
    hashes = {each.filename: each.sha256 for each in files.DOWNLOADS}
    assert hashes == {name: hashlib.sha256((samples / name).read_bytes()).hexdigest() for name in PUBLISHED}


def test_a_download_is_stored_only_with_the_right_hash(home, tmp_path):
    content = model_text(steady()).encode()
    (tmp_path / "balloon_v1.txt").write_bytes(content)
    handler = functools.partial(http.server.SimpleHTTPRequestHandler, directory=tmp_path)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        download = replace(files.DOWNLOADS[-1], url=f"http://127.0.0.1:{server.server_port}/balloon_v1.txt")
        with pytest.raises(InputError, match="not the expected file"):
            downloads.fetch(download, files.KIND.name)
        reference = downloads.fetch(
            replace(download, sha256=hashlib.sha256(content).hexdigest()), files.KIND.name
        )
        server.shutdown()
    assert run(model=reference, **HOVERING)[0].nmac_per_h_exact == pytest.approx(100 * WALL_NM2)


def test_variables_are_found_by_label_and_others_are_summed_out(tmp_path):
    """The layout of the oceanic model: the layer first, seven regions of its own, and a heading."""
    variables = {
        "L": ((0, 5500, 70_000), [0.5, 0.5]),
        "G": ("*", [1 / 7] * 7),
        "v": ((200, 400), [1]),
        "\\psi": ((0, 180, 360), [0.9, 0.1]),
        **{label: value for label, value in steady().items() if label.startswith("\\dot")},
    }
    model = saved_model(tmp_path, variables, resample=0.3)
    result, _ = run(model=model, given={"g": 7}, **HOVERING)
    assert result.nmac_per_h_exact == pytest.approx(300 * WALL_NM2)
    assert files.parse(model_text(variables), "").bin_labels(5)[0] == "Bin 1"


def test_a_weather_balloon_has_no_speed_and_only_rises(tmp_path):
    variables = {"L": (range(0, 120_001, 20_000), [1 / 6] * 6), "\\dot h": ((0, 600, 1200), [0.25, 0.75])}
    result, summary = run(model=saved_model(tmp_path, variables), own_speed_kt=40, density_per_nm3=1)
    assert result.nmac_per_h_exact == pytest.approx(40 * WALL_NM2 + 750 * KT_PER_FPM * END_NM2)
    assert result.mean_intruder_speed_kt == 0
    assert any("gives no speed" in note for note in summary.reading_notes)
    assert not summary.warnings
    assert "drifts with the wind" in run(model=saved_model(tmp_path, variables), **HOVERING)[1].warnings[0]
    without_edges = files.parse(model_text(variables | {"L": ("*", [1 / 6] * 6)}), "")
    assert without_edges.bin_labels(0)[-1] == "100,000 to 120,000"


def test_a_skydiver_who_falls_faster_than_the_speed_has_no_horizontal_speed(tmp_path):
    variables = steady(60, **{"\\dot h": ((-13_000, -8000, 0, 500), [1, 0, 0])})
    result, _ = run(model=saved_model(tmp_path, variables), encounters=20_000, **HOVERING)
    assert result.nmac_per_h_exact == pytest.approx(10_500 * KT_PER_FPM * END_NM2, rel=1e-6)
    # Four standard errors of 540 NMACs.
    assert result.nmac_per_h == pytest.approx(result.nmac_per_h_exact, rel=0.18)


def test_the_air_ambulance_layout_has_feet_a_second_and_layers_above_sea_level(tmp_path):
    variables = {
        "L": ((0, 700, 5000), [0.5, 0.5]),
        "v": only(100),
        "d_f": ((0, 1), [1]),
        "d_s": ((0, 1), [1]),
        "\\dot h": only(10),
        "\\dot v": only(0),
        "\\dot \\psi": only(0),
    }
    study = {"model": saved_model(tmp_path, variables), "own_height_ft": 300, **HOVERING}
    result, summary = run(**study, ground_elevation_ft=500)
    climb_kt = 600 * KT_PER_FPM
    assert result.nmac_per_h_exact == pytest.approx(
        np.sqrt(100**2 - climb_kt**2) * WALL_NM2 + climb_kt * END_NM2
    )
    assert [layer.share for layer in result.classes[0].layers] == [0, 1]
    assert [layer.share for layer in run(**study)[0].classes[0].layers] == [1, 0]
    assert any("ft/s" in note for note in summary.reading_notes)


@pytest.mark.parametrize(
    ("more", "edges"),
    [({"A": ("*", [0.25] * 4)}, [500, 1200, 3000, 5000, 18_000]), ({}, [0, 1200, 3000, 5000, 10_000])],
)
def test_layers_without_edges_get_lincolns_and_a_note(more, edges):
    model = files.parse(model_text(steady(L=("*", [0.25] * 4), **more)), "")
    assert model.edges[0].tolist() == edges
    assert "no edges" in model.notes[0]


def test_each_kind_of_model_is_refused_by_the_other_analysis_with_the_page_that_takes_it(tmp_path):
    (tmp_path / "pairs.txt").write_bytes(correlated_files.KIND.sample()[1])
    with pytest.raises(InputError, match=r"pairs\.txt is a correlated model.*Encounter browser"):
        run(model=str(tmp_path / "pairs.txt"))
    balloon = {"L": ((0, 1000), [1]), "\\dot h": only(300)}
    for variables in (steady(), balloon):
        with pytest.raises(InputError, match=r"single-aircraft \(uncorrelated\).*Air risk"):
            aerorisk.study({"analysis": "encounters", "model": saved_model(tmp_path, variables)})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (model_text(steady(L=("*", [0.5, 0.5]))), "needs 3 bin edges for L"),
        (model_text(steady(v=((-5, 100), [1]))), "negative edge for v"),
        (model_text(steady(v=((0, 9000), [1]))), "cannot be knots"),
        (model_text({"v": only(50), "\\dot h": only(0)}), "needs the layer"),
        (model_text(steady(), resample=2), "must hold probabilities"),
        (model_text(steady()).replace('"v", "\\dot v"', '"v", "v"', 1), "a label twice"),
        (model_text(steady()).replace("\\dot v(t+1)", "w(t+1)"), "which labels_initial lacks"),
        (model_text(steady()).partition("# boundaries")[0], "cut short"),
        (model_text({"own_speed": only(50), **steady()}), "correlated terminal model"),
    ],
    ids=lambda value: value[:12],
)
def test_a_faulty_file_is_refused_with_its_cause(text, cause):
    with pytest.raises(InputError, match=f"mine.txt.*{cause}"):
        files.parse(text, "mine.txt")


def test_a_copy_of_the_notional_model_gives_the_same_rate_and_is_still_notional(tmp_path):
    (tmp_path / "copy.txt").write_bytes(files.KIND.sample()[1])
    copy, summary = run(model=str(tmp_path / "copy.txt"), density_per_nm3=1, target_per_h=10)
    assert copy.nmac_per_h == run(model=notional.AEROPLANES, density_per_nm3=1)[0].nmac_per_h
    assert (summary.finding, summary.tone, summary.notional) == ("meets", "caution", ("Traffic model",))

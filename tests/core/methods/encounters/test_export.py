import io
import json
import struct
import tracemalloc
import zipfile

import numpy as np
import pandas as pd
import pyarrow.parquet
import pytest

import aerorisk
from aerorisk import InputError
from aerorisk.components.cli import parser
from aerorisk.core.methods.encounters.export import lists
from aerorisk.core.methods.encounters.run import plan_of
from support.air_traffic import FT_PER_NM, saved_model, steady

STUDIES = {
    "air-risk": {"analysis": "air-risk", "own_height_ft": 300, "start_radius_nm": 0.5, "encounters": 1200},
    "encounters": {"analysis": "encounters", "model": "demonstration"},
}
COUNT = 1200
FPS_PER_KT = FT_PER_NM / 3600


def exported(study, path, **options):
    aerorisk.export_encounters(study, path, **{"encounters": COUNT, "workers": 1, **options})
    return path


@pytest.fixture(scope="module", params=STUDIES)
def case(request, tmp_path_factory):
    """A study, a folder, and its first encounters as the Parquet file has them."""
    folder = tmp_path_factory.mktemp("export")
    study = STUDIES[request.param]
    return study, folder, pd.read_parquet(exported(study, folder / "set.parquet"))


def test_the_tracks_move_as_their_speeds_say_and_hold_the_nmacs_that_are_flagged(case):
    _, _, table = case
    assert table["encounter"].unique().tolist() == list(range(COUNT))
    is_step = np.diff(table["encounter"]) == 0
    assert set(np.diff(table["time_s"])[is_step]) == {1}
    for aircraft in ("ac1", "ac2"):
        place = (table[f"{aircraft}_north_ft"] + 1j * table[f"{aircraft}_east_ft"]).to_numpy()
        velocity = (
            table[f"{aircraft}_speed_kt"]
            * FPS_PER_KT
            * np.exp(1j * np.radians(table[f"{aircraft}_track_deg"]))
        )
        assert np.median(np.abs(np.diff(place) - velocity.to_numpy()[:-1])[is_step]) < 1
        climb_error = 60 * np.diff(table[f"{aircraft}_altitude_ft"]) - table[f"{aircraft}_climb_fpm"][:-1]
        assert np.quantile(np.abs(climb_error[is_step]), 0.95) < 1

    # Twenty points to the second miss only the NMACs that graze the cylinder.
    rows = np.flatnonzero(is_step)[:, None] + np.linspace(0, 1, 21)
    north, east, above = (
        np.interp(rows, np.arange(len(table)), table[f"ac2_{name}_ft"] - table[f"ac1_{name}_ft"])
        for name in ("north", "east", "altitude")
    )
    is_inside = ((np.hypot(north, east) < 500) & (np.abs(above) < 100)).any(axis=1)
    found = set(table["encounter"][:-1][is_step][is_inside])
    flagged = set(table["encounter"][table["nmac"] == 1])
    assert found <= flagged
    assert len(found) >= max(0.95 * len(flagged), 10)


def test_the_daidalus_files_hold_the_same_encounters(case):
    study, folder, table = case
    with zipfile.ZipFile(exported(study, folder / "daa.zip", format="daa")) as archive:
        assert len(archive.namelist()) == COUNT + 2
        weights = pd.read_csv(archive.open("weights.csv"))
        text = archive.read("0000/encounter-00001100.daa").decode()
        assert "mean of weight × event" in archive.read("README.txt").decode()
    np.testing.assert_allclose(weights["weight"], table.groupby("encounter")["weight"].first())
    assert text.splitlines()[:2] == [
        "NAME, sx, sy, sz, trk, gs, vs, time",
        "[none], [ft], [ft], [ft], [deg], [knot], [fpm], [s]",
    ]
    scenario = pd.read_csv(io.StringIO(text), skiprows=2, header=None)
    expected = table[table["encounter"] == 1100]
    for row, (name, aircraft) in enumerate({"Ownship": "ac1", "Intruder": "ac2"}.items()):
        columns = ("east_ft", "north_ft", "altitude_ft", "track_deg", "speed_kt", "climb_fpm")
        assert set(scenario.iloc[row::2, 0]) == {name}
        wanted = expected[[*(f"{aircraft}_{column}" for column in columns), "time_s"]]
        np.testing.assert_allclose(scenario.iloc[row::2, 1:], wanted, atol=0.01)


def test_the_waypoints_file_holds_the_same_encounters(case):
    study, folder, table = case
    target = exported(study, folder / "waypoints", format="waypoints")
    assert sorted(path.name for path in target.iterdir()) == ["README.txt", "encounters.dat", "weights.csv"]
    with (target / "encounters.dat").open("rb") as stream:
        assert struct.unpack("<2I", stream.read(8)) == (COUNT, 2)
        points = {"ac1": [], "ac2": []}
        for _ in range(COUNT):
            for found in points.values():
                found.append((0, *struct.unpack("<3d", stream.read(24))))
            for found in points.values():
                (updates,) = struct.unpack("<H", stream.read(2))
                found += struct.iter_unpack("<4d", stream.read(32 * updates))
        assert not stream.read()
    for aircraft, found in points.items():
        wanted = table[["time_s", *(f"{aircraft}_{name}_ft" for name in ("north", "east", "altitude"))]]
        np.testing.assert_allclose(found, wanted, atol=0.01)


def test_the_weights_give_back_the_studys_own_estimate(case):
    study, folder, table = case
    first = table.groupby("encounter").first()
    result = aerorisk.run(study | {"encounters": COUNT}, workers=1)
    on_the_page = result.p_nmac if study["analysis"] == "encounters" else result.nmac_per_h
    assert (first["weight"] * first["nmac"]).mean() == pytest.approx(on_the_page)
    for row in result.listed:
        assert first["weight"][row.index] == pytest.approx(row.weight)
    assert "(notional)" in pyarrow.parquet.read_schema(folder / "set.parquet").metadata[b"aerorisk"].decode()


@pytest.mark.parametrize("count", [400, 3000])
def test_any_number_of_air_risk_encounters_gives_the_pages_rate(tmp_path, count):
    study = STUDIES["air-risk"] | {"second_model": "notional-helicopters", "second_density_per_nm3": 0.002}
    first = (
        pd.read_parquet(exported(study, tmp_path / "set.parquet", encounters=count))
        .groupby("encounter")
        .first()
    )
    assert (first["weight"] * first["nmac"]).mean() == pytest.approx(aerorisk.run(study).nmac_per_h)


def test_encounters_that_go_under_the_ground_are_marked(case):
    study, _, table = case
    by_encounter = table.groupby("encounter")
    lowest_ft = by_encounter[["ac1_altitude_ft", "ac2_altitude_ft"]].min().min(axis=1)
    np.testing.assert_array_equal(by_encounter["under_ground"].first(), lowest_ft < -1e-3)
    assert (lowest_ft < -1e-3).any() == (study["analysis"] == "encounters")


def test_the_listed_encounters_give_the_pages_probabilities_and_ratios():
    study = aerorisk.study({"analysis": "encounters", "encounters": 20_000})
    result = aerorisk.run(study, workers=1)
    table = pd.read_csv(io.BytesIO(lists.encounters_csv(plan_of(study, result), result)))
    mean = table.iloc[:, 18:24].mul(table["weight"], axis=0).mean()
    assert (mean["nmac"], mean["loss_of_well_clear"]) == pytest.approx(
        (result.p_nmac, result.p_loss_of_well_clear)
    )
    assert mean["nmac_tu"] / mean["nmac"] == pytest.approx(result.risk_ratio_tu)
    assert mean["nmac_tt"] / mean["nmac"] == pytest.approx(result.risk_ratio_tt)
    assert table["under_ground"][table["vmd (ft)"] > table["L (ft)"]].mean() == 1


def test_memory_does_not_grow_with_the_number_of_encounters(tmp_path):
    study = STUDIES["air-risk"] | {"model": saved_model(tmp_path, steady(300)), "own_speed_kt": 0}
    peaks = []
    for count in (4000, 12_000):
        tracemalloc.start()
        exported(study, tmp_path / f"{count}.parquet", encounters=count)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]


@pytest.mark.parametrize(
    ("study", "name", "options", "cause"),
    [
        ({"analysis": "sro"}, "a.parquet", {}, '"encounters" or "air-risk"'),
        (STUDIES["air-risk"], "a.zip", {}, "choose one of parquet, daa, waypoints"),
        (STUDIES["air-risk"], "a.parquet", {"encounters": 0}, "from 1 to"),
        (STUDIES["air-risk"], "a.zip", {"format": "daa", "encounters": 10**6}, "name a folder"),
        (STUDIES["air-risk"], "nowhere/a.parquet", {}, "not in an existing folder"),
        (STUDIES["air-risk"], ".", {"format": "daa"}, "exists already"),
    ],
)
def test_a_bad_request_is_refused_and_writes_nothing(tmp_path, study, name, options, cause):
    with pytest.raises(InputError, match=cause):
        exported(study, tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


def test_an_interrupted_export_leaves_nothing_behind(tmp_path):
    def interrupt(progress):
        raise KeyboardInterrupt

    for name, form in (("set", "daa"), ("set.zip", "waypoints"), ("set.parquet", "parquet")):
        with pytest.raises(KeyboardInterrupt):
            exported(STUDIES["air-risk"], tmp_path / name, format=form, encounters=5, progress=interrupt)
    assert not list(tmp_path.iterdir())


def test_the_command_writes_a_folder_and_exits_2_on_bad_input(tmp_path, capsys):
    (tmp_path / "study.json").write_text(json.dumps(STUDIES["air-risk"]))
    command = ["export-encounters", str(tmp_path / "study.json"), str(tmp_path / "set"), "--format", "daa"]
    assert parser.main(None, [*command, "--encounters", "1e1"]) == 0
    assert len(list((tmp_path / "set/0000").iterdir())) == 10
    assert "Wrote 10 encounters" in capsys.readouterr().out
    assert parser.main(None, command) == 2
    assert "exists already" in capsys.readouterr().err

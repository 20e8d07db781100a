import re

import numpy as np
import pytest

import aerorisk
from aerorisk.core.methods.encounters import files
from aerorisk.core.methods.encounters.model.demonstration import demonstration_model
from aerorisk.core.storage import datasets

TEXT = files.to_text(demonstration_model())
SECTIONS = re.findall(r"^# (\w+)$", TEXT, re.MULTILINE)


def assert_same(model, other):
    for part in ("initial", "transition"):
        assert getattr(model, part).parents == getattr(other, part).parents
        for counts, others in zip(getattr(model, part).counts, getattr(other, part).counts, strict=True):
            np.testing.assert_array_equal(counts, others)
    assert model.resample_rates == other.resample_rates
    assert [model.bin_labels(node) for node in range(16)] == [other.bin_labels(node) for node in range(16)]


def test_a_written_model_reads_back():
    assert len(SECTIONS) == 10
    assert_same(files.parse(TEXT, "model.txt"), demonstration_model())


def test_lincolns_file_is_written_back_number_for_number(samples):
    text = (samples / "cor_v1.txt").read_text()
    written = files.to_text(files.parse(text, "cor_v1.txt"))
    for section in ("G_initial", "r_initial", "N_initial", "G_transition", "N_transition"):
        ours, theirs = (
            np.array(re.search(rf"# {section}\s([^#]*)", each)[1].split(), float) for each in (written, text)
        )
        np.testing.assert_array_equal(ours, theirs)


@pytest.mark.parametrize("section", SECTIONS)
def test_a_file_cut_short_names_the_section(section):
    with pytest.raises(aerorisk.InputError, match=rf"model\.txt.*{section}"):
        files.parse(TEXT[: TEXT.index(f"# {section}") + len(section) + 6], "model.txt")


@pytest.mark.parametrize(
    ("section", "wrong"),
    [("N_initial", "-1 "), ("N_transition", "1 "), ("G_initial", "x"), ("resample_rates", "7 ")],
)
def test_an_inconsistent_section_is_named(section, wrong):
    with pytest.raises(aerorisk.InputError, match=section):
        files.parse(TEXT.replace(f"# {section}\n", f"# {section}\n{wrong}"), "model.txt")


def test_a_single_aircraft_model_is_refused_as_that(samples):
    with pytest.raises(aerorisk.InputError, match=r"single|uncorrelated"):
        datasets.add(files.KIND.name, samples / "uncor_1200code_v1.txt", "model.txt")


def test_the_real_model_among_the_samples_is_the_default(samples, home, monkeypatch):
    assert aerorisk.study({"analysis": "encounters"}).model == files.DEMONSTRATION
    monkeypatch.setenv("AERORISK_SAMPLES", str(samples))
    assert aerorisk.study({"analysis": "encounters"}).model == f"sha256:{files.LINCOLN.sha256}"

import numpy as np
import pytest
from scipy.io import savemat

from experiments.datasets import registry, signals, wfdb_files


def test_the_registry_groups_into_the_published_number_of_recordings():
    for name, pattern, count, files in [
        ("mitdb", "*", 48, 3),
        ("fda", "*", 100, 2),
        ("spc2015", "DATA_*", 12, 2),
        ("spc2015", "TEST_*", 10, 2),
    ]:
        assert [len(each) for each in registry.recordings(name, pattern).values()] == [files] * count


def test_ecgs_and_their_beats_are_read_as_wfdb_reads_them(datasets):
    wfdb = pytest.importorskip("wfdb")
    present = registry.present("mitdb")
    if not present:
        pytest.skip("needs `tycoon data fetch mitdb`")
    for name in list(present)[:8]:
        record = datasets / "mitdb" / name
        lead, fs = wfdb_files.first_lead(record.with_suffix(".hea"), record.with_suffix(".dat"))
        assert fs == 360
        assert np.allclose(lead, wfdb.rdrecord(record, channels=[0]).p_signal[:, 0])
        marks = wfdb.rdann(str(record), "atr")
        beats = marks.sample[np.isin(marks.symbol, list("NLRBAaJSVrFejnE/fQ"))]
        assert np.array_equal(wfdb_files.beat_samples(record.with_suffix(".atr")), beats)


def test_every_beat_symbol_and_a_long_pause_are_read_as_wfdb_writes_them(tmp_path):
    wfdb = pytest.importorskip("wfdb")
    symbols = list("NLRBAaJSVrFejnE/fQ" + "+~|x![]")
    samples = np.cumsum(np.tile([300, 5000, 70_000, 1023, 1024], 5))
    notes = ["(AFIB" * (k % 3) for k in range(25)]
    wfdb.wrann("made", "atr", samples, symbols, aux_note=notes, write_dir=str(tmp_path))
    assert np.array_equal(wfdb_files.beat_samples(tmp_path / "made.atr"), samples[:18])


@pytest.mark.parametrize("ecg_rows", [0, 1])
def test_the_pulse_never_includes_the_ecg(tmp_path, ecg_rows):
    savemat(tmp_path / "a.mat", {"sig": np.arange(1 - ecg_rows, 6)[:, None] * np.ones(1500)})
    savemat(tmp_path / "b.mat", {"BPM0": [[60], [90], [120]]})
    pulse = signals.wrist_pulse(None, [tmp_path / "a.mat", tmp_path / "b.mat"])
    assert (pulse.fs, pulse.length) == (25, 300)
    assert [*pulse.samples[:, 150], *pulse.ignore[:, 150]] == pytest.approx([1, 2, 3, 4, 5], rel=1e-2)
    assert (list(pulse.reference.ends), list(pulse.reference.rate)) == ([8, 10, 12], [1, 1.5, 2])

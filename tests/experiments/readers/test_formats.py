import io
import sys
import zipfile
from datetime import datetime, timedelta

import numpy as np
import pytest
import soundfile
from scipy.io import savemat, wavfile

from experiments.errors import UserError
from experiments.readers import Request, limits, read_arrays, read_recording

X = np.round(np.random.default_rng(0).uniform(-1, 1, 2000) * 32767) / 32768
T = np.arange(len(X)) / 250


def write_edf(path):
    edfio = pytest.importorskip("edfio")
    signal = edfio.EdfSignal(X, 250, label="Fp1", physical_range=(-1, 1), digital_range=(-32768, 32767))
    edfio.Edf([signal]).write(path)


def write_xlsx(path, times=T):
    book = pytest.importorskip("openpyxl").Workbook()
    book.active.append(["Recorded in", 2024])
    sheet = book.create_sheet("data")
    for row in (["A title"], [], ["time", "x"], *zip(times, X, strict=True)):
        sheet.append(row)
    book.save(path)


def write_v73(path, shape=None):
    with pytest.importorskip("h5py").File(path, "w", userblock_size=512) as file:
        file.create_dataset("run/ecg", shape or (1, len(X)), float, None if shape else X, compression="gzip")
        file["run/Fs"] = [[250.0]]
        file["note"] = np.full((40, 1), 97, np.uint16)
        file["note"].attrs["MATLAB_class"] = np.bytes_("char")
    with path.open("r+b") as stream:
        stream.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\x00\x02IM")


WRITERS = {
    "a.WAV": lambda path: wavfile.write(path, 250, (X * 32768).astype(np.int16)),
    "rf64.wav": lambda path: soundfile.write(path, X, 250, "DOUBLE", format="RF64"),
    "a.flac": lambda path: soundfile.write(path, X, 250),
    "a.aiff": lambda path: soundfile.write(path, X, 250),
    "a.edf": write_edf,
    "a.xlsx": write_xlsx,
    "dates.xlsx": lambda path: write_xlsx(path, [datetime(2024, 1, 2) + timedelta(seconds=t) for t in T]),
    "a.npy": lambda path: np.save(path, np.stack([T, X])),
    "fields.npy": lambda path: np.save(path, np.rec.fromarrays([X, T * 1000], names="ecg,time_ms")),
    "a.npz": lambda path: np.savez_compressed(path, ecg=X, fs=250, notes={"a": 1}),
    "time.npz": lambda path: np.savez(path, ecg=X, t=T.astype(np.float32)),
    "a.mat": lambda path: savemat(path, {"s": X, "if1": T, "am1": -X, "Fs": 250}, do_compression=True),
    "struct.mat": lambda path: savemat(path, {"run": {"ecg": X, "srate": 250, "name": "a"}}),
    "v4.mat": lambda path: savemat(path, {"fs": 250.0, "ecg": X}, format="4"),
    "v73.mat": write_v73,
}


@pytest.mark.parametrize("name", WRITERS)
def test_each_format_is_read_cropped_and_checked(tmp_path, name):
    path = tmp_path / name
    WRITERS[name](path)
    recording = read_recording(path, Request(start=1, end=3))
    np.testing.assert_allclose(recording.samples, X[250:750], atol=5e-5)
    assert (recording.fs, recording.origin) == (250, 1)
    with pytest.raises(UserError, match="--fs 200 contradicts"):
        read_recording(path, Request(fs=200))

    content = path.read_bytes()
    for kept in (len(content) * 2 // 3, 30, 0):
        path.write_bytes(content[:kept])
        with pytest.raises(UserError, match="truncated" if kept else "empty"):
            read_recording(path)


def test_long_stereo_int16(tmp_path):
    frames = np.random.default_rng(1).integers(-32768, 32768, (600_000, 2), dtype=np.int16)
    wavfile.write(tmp_path / "a.wav", 48000, frames)
    with pytest.raises(UserError, match=r"2 channels.*--channel"):
        read_recording(tmp_path / "a.wav")
    for channel in ("2", "right"):
        samples = read_recording(tmp_path / "a.wav", Request(column=channel)).samples
        np.testing.assert_array_equal(samples, frames[:, 1] / 32768)


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"a": X, "b": -X, "fs": 1}, "1 'a', 2 'b'.*--variable"),
        ({"a": np.stack([X, -X]), "fs": 1}, "--column"),
        ({"a": X}, "--fs"),
        ({"a": X, "fs": 1, "sr": 2}, "several sampling rates"),
        ({"a": X, "fs": 0}, "impossible"),
        ({"a": X, "t": T, "fs": 100}, "contradicts"),
        ({"a": X * 1j, "fs": 1}, "complex"),
        ({"a": np.where(T == 1, np.nan, X), "fs": 1}, "row 251.*--interpolate"),
        ({"a": X.reshape(10, 10, 20), "fs": 1}, "shape"),
        ({"a": np.array([{}, {}])}, "pickled"),
    ],
)
def test_doubtful_arrays(tmp_path, arrays, message):
    np.savez(tmp_path / "a.npz", **arrays)
    with pytest.raises(UserError, match=message):
        read_recording(tmp_path / "a.npz")


def test_a_variable_is_chosen_by_either_option(tmp_path):
    savemat(tmp_path / "a.mat", {"a": -X, "b": X, "fs": 250})
    for request in (Request(variable="b"), Request(column="b")):
        np.testing.assert_array_equal(read_recording(tmp_path / "a.mat", request).samples, X)
    assert {name: a.shape for name, a in read_arrays(tmp_path / "a.mat").items()} == {
        "a": X.shape,
        "b": X.shape,
        "fs": (),
    }


def test_a_huge_declared_shape_is_refused(tmp_path):
    header = io.BytesIO()
    np.lib.format.write_array_header_1_0(header, {"descr": "<f8", "fortran_order": False, "shape": (10**12,)})
    (tmp_path / "a.npy").write_bytes(header.getvalue())
    with zipfile.ZipFile(tmp_path / "a.npz", "w") as archive:
        archive.writestr("x.npy", header.getvalue())
    write_v73(tmp_path / "a.mat", shape=(10**6, 10**6))
    for name in ("a.npy", "a.npz", "a.mat"):
        with pytest.raises(UserError, match=r"promises|exceed the limit"):
            read_recording(tmp_path / name)


@pytest.mark.parametrize("name", ["a.npz", "struct.mat", "a.xlsx", "a.flac", "a.edf"])
def test_limits_hold_for_what_a_file_unpacks_to(tmp_path, monkeypatch, name):
    WRITERS[name](tmp_path / name)
    for limit in ("MAX_UNPACKED_BYTES", "MAX_TEXT_BYTES", "MAX_SAMPLES"):
        monkeypatch.setattr(limits, limit, 1000)
    with pytest.raises(UserError, match="exceed the limit of 1,000"):
        read_recording(tmp_path / name)


@pytest.mark.parametrize(
    ("name", "library"), [("a.xlsx", "openpyxl"), ("a.edf", "edfio"), ("v73.mat", "h5py")]
)
def test_a_missing_extra_gives_the_install_command(tmp_path, monkeypatch, name, library):
    WRITERS[name](tmp_path / name)
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(UserError, match=f"pip install {library}"):
        read_recording(tmp_path / name)


@pytest.mark.filterwarnings("ignore::scipy.io.wavfile.WavFileWarning")
def test_public_sound_files_agree_with_scipy(recordings):
    for path in recordings.glob("*/*.wav"):
        fs, frames = wavfile.read(path)
        if len(frames) == 5:
            with pytest.raises(UserError, match="too short: 5 samples"):
                read_recording(path)
            continue
        recording = read_recording(path, Request(column="1"))
        assert recording.fs == fs
        assert np.corrcoef(recording.samples, frames.reshape(len(frames), -1)[:, 0])[0, 1] > 1 - 1e-9


def test_an_inverted_physical_range_inverts_the_signal(recordings):
    pytest.importorskip("edfio")
    path = recordings / "formats/test_subsecond.edf"
    digital = np.fromfile(path, "<i2", offset=768).reshape(698, 148)[:, :128].ravel()
    expected = 8711 - (digital + 32768.0) * 2 * 8711 / 65535
    np.testing.assert_allclose(read_recording(path).samples, expected, atol=1e-9)


def test_public_text_files(recordings):
    for name in ("gw150914-observed-H.txt", "gw150914-waveform-H.txt"):
        times, strain = np.loadtxt(recordings / name).T
        recording = read_recording(recordings / name)
        assert (recording.fs, recording.origin) == (16384, times[0])
        np.testing.assert_array_equal(recording.samples, strain)

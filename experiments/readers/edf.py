"""The European Data Format."""

import warnings
from pathlib import Path

import numpy as np

from experiments.errors import UserError
from experiments.readers import limits
from experiments.readers.recording import Recording, Request, choose

_RECORD_COUNT = slice(236, 244)


def read_edf(path: Path, request: Request) -> Recording:
    edfio = limits.optional("edfio", "EDF")
    with limits.parsing("an EDF file"), warnings.catch_warnings():
        # The library warns and carries on where data are missing: the checks below stop instead.
        warnings.simplefilter("ignore")
        with path.open("rb") as stream:
            promised = int(stream.read(_RECORD_COUNT.stop)[_RECORD_COUNT])
        edf = edfio.read_edf(path, header_encoding="latin-1")
        if promised > edf.num_data_records:
            raise limits.truncated(
                f"its header promises {promised:,} records, and {edf.num_data_records:,} follow"
            )
        if not edf.signals:
            raise UserError("the file holds annotations but no signal")
        if edf.reserved.startswith("EDF+D") and not edf.is_continuous:
            raise UserError("the recording has gaps (it is EDF+D): export one continuous stretch")
        index = choose([signal.label for signal in edf.signals], request.column, "channel")
        signal = edf.signals[index]
        if signal.digital_min == signal.digital_max or signal.physical_min == signal.physical_max:
            raise UserError(
                f"channel {signal.label!r} has an empty range, so its values have no scale: export it again"
            )
        fs = request.rate(signal.sampling_frequency)
        window = request.window(edf.num_data_records * signal.samples_per_data_record, fs)
        samples = np.array(signal.get_data_slice(window.start / fs, min(window.stop / fs, edf.duration)))
    label = f"{signal.label} ({signal.physical_dimension})" if signal.physical_dimension else signal.label
    note = f"EDF, channel {index + 1} of {len(edf.signals)}, {signal.label!r}"
    return Recording(samples, fs, label, window.start / fs, notes=(note,))

"""What view.html holds for its script to draw, in the units that it shows, and at a bounded size."""

import math
from typing import Any

import numpy as np

from experiments.analyze.compute.baseline import Detrended
from experiments.analyze.compute.display import Display
from experiments.analyze.compute.result import MethodResult
from experiments.analyze.compute.run import MAX_COLUMNS
from experiments.analyze.compute.shown_source import MOST_DRAWN, Z_95
from experiments.analyze.compute.units import rate_unit
from experiments.analyze.output.tables import source_rows
from tycoon.io import Recording

# So many sources can be hidden one by one. The others share a switch.
SWITCHES = 16
# The page's room for values of the waveform, and for cells of all pictures together.
MOST_VALUES, MOST_CELLS = 1_000_000, 6_000_000
_LOG_ROWS, _HARMONICS = 500, 16


def waveform(signal: Detrended, display: Display) -> dict[str, Any]:
    """The first channel, over `scale`. If it is long, only the `low` and `high` sample of each block."""
    recording = signal.recording
    samples = np.atleast_2d(recording.samples)[0].real
    # Single precision could not hold every scale.
    scale = float(np.nanmax(np.abs(samples))) or 1.0
    values, block = (samples / scale).astype(np.float32), 1
    kept = {"low": values, "high": None}
    if recording.length > MOST_VALUES:
        block = math.ceil(2 * recording.length / MOST_VALUES)
        starts = np.arange(0, recording.length, block)
        kept = {"low": np.fmin.reduceat(values, starts), "high": np.fmax.reduceat(values, starts)}
    name = "Real part" if np.iscomplexobj(recording.samples) else "Waveform"
    name += " of the first channel" * (recording.samples.ndim > 1)
    return kept | {
        "name": f"{name}, less its {'drift' if signal.drift else 'mean'}",
        "scale": scale,
        "first": (recording.origin + (block - 1) / 2 / recording.fs) / display.units.seconds,
        "step": block / recording.fs / display.units.seconds,
    }


def picture(result: MethodResult, recording: Recording, display: Display, cells: int) -> dict[str, Any]:
    """Whole dB below the peak, row after row from the bottom, in at most so many cells.

    The cells are evenly spaced on the plot. Where one covers several of the TFR, it has the largest.
    """
    times, freqs = result.times / display.units.seconds, result.freqs / display.units.hertz
    if display.is_log:
        bottom = max(display.axis_limits[0] / display.units.hertz, freqs[0])
        row_edges = np.geomspace(bottom, max(freqs[-1], 1.01 * bottom), _LOG_ROWS + 1)
    else:
        row_edges = _even_edges(freqs, len(freqs))
    column_edges = _even_edges(times, min(len(times), cells // (len(row_edges) - 1)))
    power = _pool(_pool(result.power, freqs, row_edges).T, times, column_edges).T
    decibels = 10 * np.log10(np.maximum(power / (power.max() or 1.0), 1e-12))
    return {
        "name": result.title,
        "decibels": np.rint(np.maximum(decibels, -display.range_db)).astype(np.int8).ravel(),
        "floor": round(-display.range_db),
        "times": {"from": column_edges[0], "to": column_edges[-1], "count": power.shape[1]},
        "freqs": {"from": row_edges[0], "to": row_edges[-1], "count": len(power), "isLog": display.is_log},
        # Fewer columns than this are all that the method has, however short the stretch.
        "isReduced": len(times) > MAX_COLUMNS // 2 and recording.length > power.shape[1],
    }


def _even_edges(centres: np.ndarray, count: int) -> np.ndarray:
    half = np.ptp(centres) / (len(centres) - 1) / 2 if len(centres) > 1 else 0.5
    return np.linspace(centres[0] - half, centres[-1] + half, count + 1)


def _pool(power: np.ndarray, centres: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """For each cell, the largest of the rows that have their centres in it, or else the nearest row."""
    starts = np.searchsorted(centres, edges)
    nearest = np.rint(np.interp((edges[:-1] + edges[1:]) / 2, centres, np.arange(len(centres)))).astype(int)
    pooled, holds = power[nearest], np.diff(starts) > 0
    if holds.any():
        pooled[holds] = np.maximum.reduceat(power[: starts[-1]], starts[:-1][holds])
    return pooled


def sources(recording: Recording, display: Display, results: list[MethodResult]) -> list[dict[str, Any]]:
    """At the rows of sources.csv. Rates are in the pictures' unit, and times `factor` in their own `unit`."""
    units, listed = display.units, list[dict[str, Any]]()
    owners = [result for result in results if result.shown_sources]
    for rows in source_rows(recording, results, every=None):
        result, shown = rows.result, rows.shown
        if len(listed) == MOST_DRAWN:
            break
        unit, hertz = rate_unit(units, *shown.central_range)
        orders = [harmonic.order or 1 for harmonic in shown.source.harmonics]
        listed.append(
            {
                "name": f"Source {shown.number}" + f" of {result.method.label}" * (len(owners) > 1),
                "picture": [each is result for each in results].index(True),
                "switch": min(len(listed), SWITCHES),
                "colour": shown.colour,
                "setsScale": result.sets_scale(shown),
                "unit": unit,
                "factor": units.hertz / hertz,
                "orders": [order for order in orders if order != 1][:_HARMONICS],
                "times": rows.times / units.seconds,
                "rate": (rows.rate / units.hertz).astype(np.float32),
                "spread": (Z_95 * rows.rate_sd / units.hertz).astype(np.float32),
                "supported": (rows.present & shown.supported).astype(np.uint8),
            }
        )
    return listed

"""The noise that a fit absorbs. It is counted back in, or each source would make the noise seem lower.

    E[r²] = r² + v · dof

Each degree of freedom takes one variance v of the noise, at the time and the frequency at which it is used.
"""

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.jit import in_order
from tycoon.tracks.model import segments
from tycoon.tracks.model.waves import band_of


@in_order
def spread_dof(dof_by_sample: Real, leverage: Real, spacing: int) -> None:
    """Add a spline's degrees of freedom, spread over its samples."""
    total = dof = 0.0
    for i in range(len(leverage)):
        dof += leverage[i]
    for i in range(len(leverage) - 3):
        total += max(leverage[i + 1] + leverage[i + 2], 1e-12) * min(
            spacing, len(dof_by_sample) - i * spacing
        )
    factor = dof / max(total, 1e-300)
    for i in range(len(leverage) - 3):
        for n in range(i * spacing, min((i + 1) * spacing, len(dof_by_sample))):
            dof_by_sample[n] += factor * max(leverage[i + 1] + leverage[i + 2], 1e-12)


@in_order
def absorbed_energy(
    dof_by_sample: Real,
    rates: Real,
    orders: Real,
    shapes: Complex,
    spacing: int,
    shape_dof: Real,
    gain: Real,
    edges: Real,
    level: Real,
) -> tuple[Real, Real]:
    """The energy by band, and in proportion by sample, for each channel.

    It comes from a strip of frequencies round each harmonic. The degrees of freedom of φ and A are shared
    among the harmonics by their strength.
    """
    channels, length = level.shape
    by_band, in_time = np.zeros((channels, len(edges) - 1)), np.zeros((channels, length))
    strength, last_band = np.zeros((len(shapes), channels)), np.zeros(len(shapes))
    for k in range(len(rates)):
        start, stop, total = k * spacing, min((k + 1) * spacing, length), 1e-300
        for h in range(len(shapes)):
            for c in range(channels):
                strength[h, c] = gain[h, c, k] ** 2 * (shapes[h, c, k].real ** 2 + shapes[h, c, k].imag ** 2)
                total += strength[h, c]
        for c in range(channels):
            share = from_shapes = 0.0
            for h in range(len(shapes)):
                share, from_shapes = share + strength[h, c] / total, from_shapes + shape_dof[h, c] / length
            for n in range(start, stop):
                in_time[c, n] = level[c, n] * (share * dof_by_sample[n] + from_shapes)
            mean_dof = segments.total(dof_by_sample, start, stop) / (stop - start)
            summed_level = segments.total(level[c], start, stop)
            for h in range(len(shapes)):
                dof = strength[h, c] / total * mean_dof + shape_dof[h, c] / length
                if dof > 1e-12 and gain[h, c, k] > 0:
                    width = min(dof / 2, edges[-1] - edges[0])
                    low = min(max(orders[h] * rates[k] - width / 2, edges[0]), edges[-1] - width)
                    height = dof * summed_level / (gain[h, c, k] ** 2 * width)
                    last_band[h] = b = band_of(low, edges, int(last_band[h]))
                    while b < len(edges) - 1 and edges[b] < low + width:
                        by_band[c, b] += height * max(min(edges[b + 1], low + width) - max(edges[b], low), 0)
                        b += 1
    return by_band, in_time

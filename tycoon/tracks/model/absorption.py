"""The noise that a fit takes up, which must be counted back in or the noise would seem ever lower."""

import numpy as np

from tycoon.arrays import Complex, Real
from tycoon.jit import kernel


@kernel
def density(leverage: Real, spacing: int, length: int) -> Real:
    """A spline's degrees of freedom, spread over its samples."""
    out = np.empty(length)
    for i in range(len(leverage) - 3):
        out[i * spacing : (i + 1) * spacing] = max(leverage[i + 1] + leverage[i + 2], 1e-12)
    return out * (leverage.sum() / out.sum())


@kernel
def absorbed(
    density: Real,
    rates: Real,
    shapes: Complex,
    spacing: int,
    shape_freedom: Real,
    precision: Real,
    edges: Real,
    level: Real,
) -> tuple[Real, Real]:
    """The energy by band, and in proportion by sample, for each channel.

    A degree of freedom takes one variance of noise, from a strip round a harmonic that it leaves empty.
    Those of the phase and the envelope, `density` a sample, are shared among the harmonics by strength.
    """
    channels, length = level.shape
    by_band, in_time = np.zeros((channels, len(edges) - 1)), np.zeros((channels, length))
    for k in range(len(rates)):
        here = slice(k * spacing, min((k + 1) * spacing, length))
        samples, mean_density = here.stop - here.start, density[here].mean()
        strength = precision[:, :, k] * np.abs(shapes[:, :, k]) ** 2
        strength /= strength.sum() + 1e-300
        for c in range(channels):
            share = strength[:, c].sum()
            in_time[c, here] = level[c, here] * (share * density[here] + shape_freedom[:, c].sum() / length)
            mean_level = level[c, here].mean()
            for h in range(len(shapes)):
                freedom = strength[h, c] * mean_density + shape_freedom[h, c] / length
                if freedom > 0 and precision[h, c, k] > 0:
                    width = min(freedom / 2, edges[-1] - edges[0])
                    low = min(max((h + 1) * rates[k] - width / 2, edges[0]), edges[-1] - width)
                    energy = samples * freedom * mean_level / precision[h, c, k]
                    b = max(np.searchsorted(edges, low) - 1, 0)
                    while b < len(edges) - 1 and edges[b] < low + width:
                        by_band[c, b] += (
                            energy * max(min(edges[b + 1], low + width) - max(edges[b], low), 0) / width
                        )
                        b += 1
    return by_band, in_time

// Cutting curves and pictures down to the pixels in view. Extremes are kept, so that no peak is lost.

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

// The index of the first of these ascending values that is above the given one.
function bisect(values, value) {
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] <= value) low = middle + 1;
    else high = middle;
  }
  return low;
}

// Of the finite values of `at` from start up to stop, the indices of the least and the greatest, in order.
function extremes(at, start, stop) {
  let [least, greatest, low, high] = [start, start, Infinity, -Infinity];
  for (let k = start; k < stop; k++) {
    const value = at(k);
    if (value < low) { least = k; low = value; }
    if (value > high) { greatest = k; high = value; }
  }
  return least < greatest ? [least, greatest] : [greatest, least];
}

// The start and the stop of each of about so many groups. Their edges stay put as the view moves.
function groups(start, stop, count) {
  const size = Math.max(Math.floor((stop - start) / count), 1);
  const found = [];
  for (let k = start - (start % size); k < stop; k += size) found.push([k, Math.min(k + size, stop)]);
  return found;
}

// The indices at which to draw a curve, so that at most a few fall on a pixel. A NaN breaks the curve.
function thinCurve(times, at, range, pixels) {
  const stop = Math.min(bisect(times, range.end) + 1, times.length);
  const width = (range.end - range.start) / pixels;
  const kept = [];
  for (let k = Math.max(bisect(times, range.start) - 1, 0); k < stop; ) {
    const next = clamp(bisect(times, times[k] + width), k + 1, stop);
    kept.push(...new Set([k, ...extremes(at, k, next), next - 1]));
    k = next;
  }
  return kept;
}

// The outlines, as xs and ys, of the area between two curves wherever both are finite.
function outlines(times, lows, highs) {
  const found = { xs: [], ys: [] };
  for (let start = 0, k = 0; k <= times.length; k++) {
    if (k < times.length && Number.isFinite(lows[k] + highs[k])) continue;
    if (k > start) {
      found.xs.push([...times.slice(start, k), ...times.slice(start, k).reverse()]);
      found.ys.push([...lows.slice(start, k), ...highs.slice(start, k).reverse()]);
    }
    start = k + 1;
  }
  return found;
}

// An axis of a picture has `count` even cells between `from` and `to`. These count in cells along it.
function cellAt({ from, to, count, isLog }, value) {
  return count * (isLog ? Math.log(value / from) / Math.log(to / from) : (value - from) / (to - from));
}

function valueAt({ from, to, count, isLog }, cell) {
  return isLog ? from * (to / from) ** (cell / count) : from + ((to - from) * cell) / count;
}

// The cells of an axis that are in view, in groups of at least a pixel.
function cellsInView(axis, range, pixels) {
  const [from, to] = [cellAt(axis, range.start), cellAt(axis, range.end)];
  const size = Math.ceil((to - from) / pixels);
  const start = size * Math.floor(clamp(from, 0, axis.count - 1) / size);
  const count = Math.max(Math.ceil((Math.min(to, axis.count) - start) / size), 1);
  const origin = valueAt(axis, start);
  const stop = Math.min(start + count * size, axis.count);
  return { start, stop, size, count, origin, extent: valueAt(axis, start + count * size) - origin };
}

// The columns of Bokeh's image glyph, for the part of a picture that its plot shows.
function thinPicture({ plot, decibels, floor, times, freqs }) {
  const across = cellsInView(times, plot.x_range, plot.inner_width);
  const up = cellsInView(freqs, plot.y_range, plot.inner_height);
  const rows = Array.from({ length: up.count }, () => new Array(across.count).fill(floor));
  for (let row = up.start; row < up.stop; row++) {
    const pooled = rows[Math.floor((row - up.start) / up.size)];
    for (let column = across.start; column < across.stop; column++) {
      const k = Math.floor((column - across.start) / across.size);
      pooled[k] = Math.max(pooled[k], decibels[row * times.count + column]);
    }
  }
  const image = Bokeh.require("core/util/ndarray").ndarray(rows.flat(), { dtype: "int8", shape: [up.count, across.count] });
  return { image: [image], x: [across.origin], dw: [across.extent], y: [up.origin], dh: [up.extent] };
}

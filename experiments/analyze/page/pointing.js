// The values under the pointer. They come from the stored data, and not from what was thinned for drawing.

const MOST_READ = 6;

// `index` counts the plots from the top.
function pointAt(index, { x, y }) {
  const { start, end } = view ? timeRange() : {};
  if (!(start <= x && x <= end)) return;
  const picture = view.pictures[index - 1];
  const here = index === 0 ? readWaveform(view.waveform, x) : picture && readPicture(picture, x, y);
  const rates = shownSources().map((source) => readSource(source, x)).filter(Boolean).slice(0, MOST_READ);
  const time = `${clockTime(x, (end - start) / 10)} ${view.units.time}`;
  element("reading").textContent = [time, here, ...rates].filter(Boolean).join(" · ");
}

function readWaveform({ low, high, scale, first, step }, time) {
  const k = clamp(Math.round((time - first) / step), 0, low.length - 1);
  const values = (high ? [low[k], high[k]] : [low[k]]).map((value) => rounded(scale * value, 5));
  return Number.isNaN(low[k]) ? "no sample" : `value ${values.join(" to ")}`;
}

function readPicture({ name, decibels, floor, times, freqs }, time, frequency) {
  const [column, row] = [Math.floor(cellAt(times, time)), Math.floor(cellAt(freqs, frequency))];
  const place = `${rounded(frequency, 4)} ${view.units.frequency}`;
  if (!(column >= 0 && column < times.count && row >= 0 && row < freqs.count)) return place;
  const level = decibels[row * times.count + column];
  return `${view.pictures.length > 1 ? `${name}: ` : ""}${place}, ${level} dB${level === floor ? " or less" : ""}`;
}

function readSource({ name, times, rate, spread, supported, factor, unit }, time) {
  if (time < times[0] || time > times.at(-1)) return null;
  const after = Math.min(bisect(times, time), times.length - 1);
  const before = Math.max(after - 1, 0);
  if (!supported[before] || !supported[after]) return `${name}: unsupported`;
  const way = (time - times[before]) / (times[after] - times[before] || 1);
  const [value, error] = [rate, spread].map((each) => factor * ((1 - way) * each[before] + way * each[after]));
  return `${name}: ${rounded(value, 6)}${error > 0 ? ` ± ${rounded(error, 2)}` : ""} ${unit}`;
}

// Drawing the stretch in view. All follows from the axes and the switches, whenever one of them changes.

// What data.py holds, with the plots. Bokeh hands it over when they are ready.
let view = null;
let isDrawingDue = false;
// In pixels: a picture is coarse once a column is wider than this, and an envelope once it is wider than 1.
const COARSE = 4;

const element = (id) => document.getElementById(id);
const isOn = (key) => element(`show-${key}`)?.checked ?? false;
const named = (plot, name) => [...plot.renderers, ...plot.center].filter((each) => each.name === name);
const fill = (plot, name, data) => (named(plot, name)[0].data_source.data = data);
const allPlots = () => [view.waveform.plot, ...view.pictures.map((each) => each.plot), view.ratePlot].filter(Boolean);
const timeRange = () => view.waveform.plot.x_range;
const isInView = ({ times }) => times[0] <= timeRange().end && times.at(-1) >= timeRange().start;
const shownSources = () => view.sources.filter((source) => isOn(source.switch) && isInView(source));
const rounded = (value, digits) => String(Number(value.toPrecision(digits)));
const duration = (time) => `${rounded(time, 2)} ${view.units.time}`;

function startView(data) {
  view = data;
  draw();
}

function drawSoon() {
  if (view && !isDrawingDue) requestAnimationFrame(draw);
  isDrawingDue = Boolean(view);
}

function draw() {
  isDrawingDue = false;
  drawWaveform(view.waveform);
  view.pictures.forEach(drawPicture);
  if (view.ratePlot) drawRates(view.ratePlot);
  describeLimits();
}

// The tools cannot move this axis. It stays as it is, if there is nothing to show.
function fitAxis(plot, values) {
  const [low, high] = extremes((k) => values[k], 0, values.length).map((k) => values[k]).sort((a, b) => a - b);
  const margin = 0.08 * (high - low || Math.abs(high) || 1);
  const [start, end] = [low - margin, high + margin];
  if (Number.isFinite(start + end)) plot.y_range.setv({ start, end, bounds: [start, end], reset_start: start, reset_end: end });
}

function drawWaveform({ plot, name, low, high, scale, first, step }) {
  const start = clamp(Math.floor((timeRange().start - first) / step), 0, low.length - 1);
  const stop = clamp(Math.ceil((timeRange().end - first) / step) + 1, start + 1, low.length);
  const isEnvelope = high !== null || stop - start > 8 * plot.inner_width;
  const parts = groups(start, stop, isEnvelope ? plot.inner_width : Infinity);
  const times = parts.map(([from, to]) => first + (step * (from + to - 1)) / 2);
  const bound = (values, pick) =>
    parts.map((part) => scale * pick(...extremes((k) => values[k], ...part).map((k) => values[k])));
  const [lows, highs] = [bound(low, Math.min), bound(high ?? low, Math.max)];
  fill(plot, "samples", isEnvelope ? { x: [], y: [] } : { x: times, y: lows });
  fill(plot, "envelope", isEnvelope ? outlines(times, lows, highs) : { xs: [], ys: [] });
  fitAxis(plot, [...lows, ...highs]);
  plot.title.text = isEnvelope ? `${name}: its envelope` : name;
}

// A source's thinned rate, times a factor, where it is supported or else where it is not.
function curve(source, plot, factor, supported = 1) {
  const at = (k) => (source.supported[k] === supported ? factor * source.rate[k] : NaN);
  const kept = thinCurve(source.times, at, timeRange(), plot.inner_width);
  const spread = kept.map((k) => factor * source.spread[k]);
  return { source, times: kept.map((k) => source.times[k]), values: kept.map(at), spread };
}

function lines(curves) {
  const line_color = curves.map((each) => each.source.colour);
  return { xs: curves.map((each) => each.times), ys: curves.map((each) => each.values), line_color };
}

function drawPicture(picture, index) {
  const { plot } = picture;
  const fundamentals = shownSources().filter((each) => each.picture === index).map((each) => curve(each, plot, 1));
  const harmonics = (isOn("harmonics") ? fundamentals : []).flatMap((each) =>
    each.source.orders.map((order) => ({ ...each, values: each.values.map((value) => order * value) })),
  );
  fill(plot, "power", thinPicture(picture));
  fill(plot, "fundamentals", lines(fundamentals));
  fill(plot, "harmonics", lines(harmonics));
  for (const mark of named(plot, "doubts")) mark.visible = isOn("doubts");
}

// The axis reaches the strong sources' supported rates. Failing those, it reaches whatever is shown.
function drawRates(plot) {
  const sources = shownSources();
  const { factor, unit } = sources.find((each) => each.setsScale) ?? sources[0] ?? view.sources[0];
  const [rates, guesses] = [1, 0].map((supported) => sources.map((each) => curve(each, plot, factor, supported)));
  const bands = { xs: [], ys: [], fill_color: [] };
  for (const { source, times, values, spread } of rates) {
    const { xs, ys } = outlines(times, ...[-1, 1].map((sign) => values.map((value, k) => value + sign * spread[k])));
    bands.xs.push(...xs);
    bands.ys.push(...ys);
    bands.fill_color.push(...xs.map(() => source.colour));
  }
  fill(plot, "rates", lines(rates));
  fill(plot, "guesses", lines(guesses));
  fill(plot, "bands", bands);
  const choices = [rates.filter((each) => each.source.setsScale), rates, guesses];
  const reached = choices.map((curves) => curves.flatMap(withUsualBand)).find((values) => values.length);
  fitAxis(plot, reached ?? []);
  plot.left[0].axis_label = `Rate (${unit})`;
}

// A wide band at a faint end must not set the scale.
function withUsualBand({ values, spread }) {
  const spreads = spread.filter((each, k) => Number.isFinite(each + values[k])).sort((a, b) => a - b);
  const usual = spreads[spreads.length >> 1] ?? 0;
  return values.filter(Number.isFinite).flatMap((value) => [value - usual, value + usual]);
}

// Says what the page is too coarse to show here, and gives the command that shows it.
function describeLimits() {
  const { start, end } = timeRange();
  const isCoarse = (step) => step * view.waveform.plot.inner_width > COARSE * (end - start);
  const steps = view.pictures.map(({ times, isReduced }) => (isReduced * (times.to - times.from)) / times.count);
  const limits = [
    view.waveform.high && isCoarse(view.waveform.step * COARSE) && `an envelope over each ${duration(view.waveform.step)}`,
    isCoarse(Math.max(...steps)) && `a column of picture for each ${duration(Math.max(...steps))}`,
    view.soundsEnd !== null && end > view.soundsEnd && `sound up to ${rounded(view.soundsEnd, 5)} ${view.units.time}`,
  ].filter(Boolean);
  const [from, to] = [start, end].map((time) => clockTime(time, end - start) + view.units.time);
  const command = `${view.command} --start ${from} --end ${to} --out ${view.folder}_${from}_${to}`;
  element("limits").textContent = limits.length ? `This page keeps only ${limits.join(", and ")}. To analyse the stretch in view:` : "";
  element("command").textContent = limits.length ? command : "";
}

// A time, to a thousandth of the span in view.
function clockTime(time, span) {
  return String(Number(time.toFixed(clamp(Math.ceil(3 - Math.log10(span)), 0, 100))));
}

for (const button of document.querySelectorAll("#doubts button")) {
  button.onclick = () => {
    const [from, to] = [Number(button.dataset.from), Number(button.dataset.to)];
    const margin = Math.max((to - from) / 4, 50 * view.waveform.step);
    const { reset_start, reset_end } = timeRange();
    timeRange().setv({ start: Math.max(from - margin, reset_start), end: Math.min(to + margin, reset_end) });
    scrollTo(0, 0);
  };
}
element("switches").addEventListener("change", drawSoon);
// On going Back, the browser restores the switches without saying that they changed.
addEventListener("pageshow", drawSoon);

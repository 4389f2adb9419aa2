// Playing the stretch in view, with a cursor that follows the sound. A click on a plot moves the cursor.

// In seconds: a sound that was sped up is slowed again, as far as a browser can, until it lasts so long.
const SHORTEST_HEARD = 3;
const SLOWEST_PLAYBACK = 1 / 16;
const players = [...document.querySelectorAll("audio")];
let cursor = null;
// The audio element, and the times between which it plays; or null.
let playing = null;

const soundSeconds = (time) => (time * view.units.seconds) / view.speed;

function moveCursor(time) {
  cursor = time;
  for (const plot of allPlots()) named(plot, "cursor")[0].location = time;
}

function seek(time) {
  if (!view || !(timeRange().start <= time && time <= timeRange().end)) return;
  moveCursor(time);
  if (playing) play();
}

// From the cursor if that is in view, or else from the start of the view.
function play() {
  pause();
  const player = players[element("sound").selectedIndex];
  const first = Number(player.dataset.from);
  const [start, end] = [Math.max(timeRange().start, first), Math.min(timeRange().end, Number(player.dataset.to))];
  if (start >= end) {
    element("reading").textContent = `${element("sound").value}: the page has no sound of it in this stretch.`;
    return;
  }
  const from = cursor !== null && start <= cursor && cursor < end ? cursor : start;
  const slowest = clamp(1 / view.speed, SLOWEST_PLAYBACK, 1);
  const playbackRate = clamp(soundSeconds(end - start) / SHORTEST_HEARD, slowest, 1);
  Object.assign(player, { preservesPitch: false, defaultPlaybackRate: playbackRate, playbackRate });
  player.currentTime = soundSeconds(from - first);
  // To pause before the sound has loaded rejects this, which is no fault.
  player.play().catch(() => {});
  playing = { player, first, end };
  element("play").textContent = "Pause";
  element("reading").textContent = `Playing at ${describeSpeed(view.speed * playbackRate)}.`;
  follow(playing);
}

function describeSpeed(speed) {
  if (speed === 1) return "its own speed";
  return `${speed > 1 ? `${rounded(speed, 3)} times` : `1/${rounded(1 / speed, 3)} of`} its speed, so that it can be heard`;
}

function follow(passage) {
  if (playing !== passage) return;
  const { player, first, end } = passage;
  const time = first + (player.currentTime * view.speed) / view.units.seconds;
  const isOver = time >= end || player.ended;
  moveCursor(isOver ? null : time);
  if (isOver) pause();
  else setTimeout(follow, 25, passage);
}

function pause() {
  playing?.player.pause();
  playing = null;
  element("play").textContent = "Play";
}

element("play").onclick = () => view && (playing ? pause() : play());
element("sound").onchange = () => playing && play();

// The run, the controls and the text. The stage's script gives buildStage and showStage.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const unit = BigInt(data.unit);
const xs = data.points.map((point) => point.x.map(BigInt));
const hasLevels = data.frames.length > 0;
const fewPoints = xs.length <= 60; // with more, a picture may name only the one that moves
const FASTEST_GLIDE = 3; // in moves a second; any faster, a glide would outlast its move
let made = 0, timer = null;

const abs = (n) => (n < 0n ? -n : n);

function fraction(top, bottom) {
  let [a, b] = [abs(top), bottom];
  while (b) [a, b] = [b, a % b];
  return bottom === a ? `${top / a}` : `${top / a}/${bottom / a}`;
}

function exactly(tops, bottom) {
  const parts = tops.map((top) => fraction(top, bottom));
  return parts.length > 1 ? `(${parts.join(", ")})` : parts[0];
}

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

const tableRow = (...cells) => element("tr", ...cells.map((cell) => element("td", cell)));

function weightedName(point) {
  const { name, weight } = data.points[point];
  return weight > 1 ? `${name} ×${weight}` : name;
}

function roleOf(cluster, move) {
  if (cluster === move?.source) return "from";
  return cluster === move?.target ? "to" : "";
}

// Each cluster's members from left to right, and its centre as whole numbers over a divisor.
function clustersOf(where) {
  const memberLists = data.clusters.map(() => []);
  where.forEach((cluster, point) => memberLists[cluster].push(point));
  return memberLists.map((members) => {
    members.sort((a, b) => Number(xs[a][0] > xs[b][0]) - Number(xs[a][0] < xs[b][0]));
    const sum = (value) => members.reduce((total, p) => total + BigInt(data.points[p].weight) * value(p), 0n);
    const totals = xs[0].map((_, axis) => sum((p) => xs[p][axis]));
    return { members, totals, divisor: unit * sum(() => 1n) };
  });
}

// The clusters after so many moves, and the last of these moves, if there is one.
function stateAfter(count) {
  const where = data.points.map((point) => point.start);
  let move = null;
  for (const [point, target, gain, frame] of data.moves.slice(0, count)) {
    move = { point, source: where[point], target, gain, frame };
    where[point] = target;
  }
  return { clusters: clustersOf(where), move };
}

function showStatus(move) {
  byId("scrub").value = made;
  byId("status").textContent = move
    ? `Move ${made} of ${data.moves.length}: ${data.points[move.point].name} from ${data.clusters[move.source]} ` +
      `to ${data.clusters[move.target]}, gain ${data.shortGains[move.gain]}`
    : `The start, before ${data.moves.length} moves.`;
  byId("exact-gain").textContent = move ? `The gain of move ${made} is ${data.gains[move.gain]}.` : "";
}

function showClusters(clusters, move) {
  const rows = clusters.map(({ members, totals, divisor }, cluster) => {
    const row = tableRow(data.clusters[cluster], members.map(weightedName).join(", "), exactly(totals, divisor));
    row.className = roleOf(cluster, move);
    row.style.setProperty("--colour", colour(cluster));
    return row;
  });
  byId("clusters").replaceChildren(...rows);
}

function frameAt(index) {
  const [caller, body, level, step] = data.frames[index];
  const [procedure, steps] = data.bodies[body];
  return { caller, level, step, procedure, steps };
}

function showProcedure(move) {
  const stack = [];
  for (let index = move?.frame ?? -1; index >= 0; index = stack[0].caller) stack.unshift(frameAt(index));
  const calls = stack.map(({ procedure, level }) => `${procedure} on level ${level}`);
  byId("stack").textContent = calls.join(" › ") || "None yet.";
  const { steps, step } = stack.at(-1) ?? { steps: [] };
  const items = steps.map((text) => element("li", text));
  items[step]?.setAttribute("aria-current", "step");
  byId("steps").replaceChildren(...items);
}

// Only a single, slow step may glide. Otherwise the picture would lag behind the text.
function show(count, slowly = false) {
  const before = made;
  made = clamp(count, 0, data.moves.length);
  const calm = matchMedia("(prefers-reduced-motion: reduce)").matches;
  const glides = slowly && Math.abs(made - before) === 1 && !calm;
  const { clusters, move } = stateAfter(made);
  showStatus(move);
  showStage(clusters, move, glides);
  showClusters(clusters, move);
  if (hasLevels) showProcedure(move);
}

function setPlaying(playing) {
  clearInterval(timer);
  timer = null;
  byId("play").textContent = playing ? "Pause" : "Play";
  if (!playing) return;
  if (made === data.moves.length) show(0);
  const speed = Number(byId("speed").value);
  timer = setInterval(() => {
    show(made + 1, speed <= FASTEST_GLIDE);
    if (made === data.moves.length) setPlaying(false);
  }, 1000 / speed);
}

function jump(count, slowly = false) {
  setPlaying(false);
  show(count, slowly);
}

// These keys mean the same whichever control has the focus. Enter, ↑ and ↓ work the controls.
function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey) return;
  const count = { ArrowLeft: made - 1, ArrowRight: made + 1, Home: 0, End: Infinity }[event.key];
  if (count !== undefined) jump(count, !event.repeat);
  else if (event.key === " ") setPlaying(!timer);
  else return;
  event.preventDefault();
}

function start() {
  byId("play").onclick = () => setPlaying(!timer);
  byId("back").onclick = () => jump(made - 1, true);
  byId("step").onclick = () => jump(made + 1, true);
  byId("scrub").oninput = (event) => jump(Number(event.target.value));
  byId("speed").onchange = () => setPlaying(Boolean(timer));
  document.onkeydown = onKey;
  document.onkeyup = (event) => {
    if (event.key === " ") event.preventDefault(); // on release, it may press the focused button
  };
  byId("positions").append(...data.points.map((point, n) => tableRow(point.name, exactly(xs[n], unit))));
  window.onresize = () => {
    buildStage();
    show(made);
  };
  window.onresize();
}

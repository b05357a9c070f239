"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const unit = BigInt(data.unit);
const xs = data.points.map((point) => point.x.map(BigInt));
let made = 0, timer = null;

const abs = (n) => (n < 0n ? -n : n);

function fraction(top, bottom) {
  let [a, b] = [abs(top), bottom];
  while (b) [a, b] = [b, a % b];
  return bottom === a ? `${top / a}` : `${top / a}/${bottom / a}`;
}

function log10(n) {
  const digits = n.toString();
  return digits.length + Math.log10(Number(`0.${digits.slice(0, 17)}`));
}

// The same axis as in the figures, for the distance top / bottom from its origin.
function signedLog(top, bottom, axisUnit) {
  if (top === 0n) return 0;
  const decades = log10(abs(top)) - log10(bottom) - axisUnit;
  const size = decades > 8 ? decades + Math.log10(2) : Math.asinh(10 ** decades) / Math.LN10;
  return top > 0n ? size : -size;
}

function update(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

function draw(parent, tag, attributes, text = "") {
  const node = update(document.createElementNS(byId("stage").namespaceURI, tag), attributes);
  node.textContent = text;
  return parent.appendChild(node);
}

function element(tag, ...children) {
  const node = document.createElement(tag);
  node.append(...children);
  return node;
}

const tableRow = (...cells) => element("tr", ...cells.map((cell) => element("td", cell)));
const colour = (cluster) => data.colours[cluster % (data.colours.length - 1)];
const fewPoints = xs.length <= 60; // with more, only the one that moves is named
const weighted = (name, weight) => (weight > 1 ? `${name} ×${weight}` : name);

function exactly(tops, bottom) {
  const parts = tops.map((top) => fraction(top, bottom));
  return parts.length > 1 ? `(${parts.join(", ")})` : parts[0];
}

// Each cluster's members, and its centre as whole numbers over a divisor.
function clustersOf(where) {
  return data.clusters.map((_, cluster) => {
    const members = [...xs.keys()].filter((point) => where[point] === cluster);
    members.sort((a, b) => Number(xs[a][0] > xs[b][0]) - Number(xs[a][0] < xs[b][0]));
    const sum = (value) => members.reduce((total, p) => total + BigInt(data.points[p].weight) * value(p), 0n);
    return { members, totals: xs[0].map((_, axis) => sum((p) => xs[p][axis])), divisor: unit * sum(() => 1n) };
  });
}

function showClusters(clusters) {
  const names = (members) => members.map((p) => weighted(data.points[p].name, data.points[p].weight)).join(", ");
  byId("clusters").replaceChildren(
    ...clusters.map((each, n) => tableRow(data.clusters[n], names(each.members), exactly(each.totals, each.divisor))),
  );
}

function showProcedure(frame) {
  const calls = [];
  for (let at = frame; at >= 0; at = data.frames[at][0]) {
    calls.unshift(`${data.bodies[data.frames[at][1]][0]} on level ${data.frames[at][2]}`);
  }
  byId("stack").textContent = calls.join(" › ") || "None yet.";
  const steps = frame < 0 ? [] : data.bodies[data.frames[frame][1]][1].map((step) => element("li", step));
  if (frame >= 0) steps[data.frames[frame][3]].setAttribute("aria-current", "step");
  byId("steps").replaceChildren(...steps);
}

function show(count) {
  made = Math.max(0, Math.min(data.moves.length, count));
  const where = data.points.map((point) => point.start);
  let source;
  for (const [point, to] of data.moves.slice(0, made)) [source, where[point]] = [where[point], to];
  const [mover, to, gain, frame] = data.moves[made - 1] ?? [-1, -1, -1, -1];
  byId("scrub").value = made;
  byId("status").textContent = made
    ? `Move ${made} of ${data.moves.length}: ${data.points[mover].name} from ${data.clusters[source]} ` +
      `to ${data.clusters[to]}, gain ${data.shortGains[gain]}`
    : `The start, before ${data.moves.length} moves.`;
  byId("exact-gain").textContent = made ? `The gain of move ${made} is ${data.gains[gain]}.` : "";
  const clusters = clustersOf(where);
  showStage(clusters, mover, source);
  showClusters(clusters);
  if (data.frames.length) showProcedure(frame);
}

function setPlaying(playing) {
  clearInterval(timer);
  timer = null;
  byId("play").textContent = playing ? "Pause" : "Play";
  if (!playing) return;
  if (made === data.moves.length) show(0);
  timer = setInterval(() => {
    show(made + 1);
    if (made === data.moves.length) setPlaying(false);
  }, 1000 / byId("speed").value);
}

function jump(count) {
  setPlaying(false);
  show(count);
}

byId("play").onclick = () => setPlaying(!timer);
byId("back").onclick = () => jump(made - 1);
byId("step").onclick = () => jump(made + 1);
byId("scrub").oninput = (event) => jump(Number(event.target.value));
byId("speed").onchange = () => setPlaying(Boolean(timer));
document.onkeydown = (event) => {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches("select")) return;
  const target = { ArrowLeft: made - 1, ArrowRight: made + 1, Home: 0, End: Infinity }[event.key];
  if (target !== undefined) jump(target);
  else if (event.key === " " && !event.target.matches("button, summary")) setPlaying(!timer);
  else return;
  event.preventDefault();
};

// The stage's own script follows this one, and gives buildStage and showStage.
function start() {
  byId("positions").append(...data.points.map((point, n) => tableRow(point.name, exactly(xs[n], unit))));
  window.onresize = () => {
    buildStage();
    show(made);
  };
  window.onresize();
}

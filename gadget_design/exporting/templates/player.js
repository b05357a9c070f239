"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const unit = BigInt(data.unit);
const [originTop, originBottom] = data.origin.map(BigInt);
const xs = data.points.map((point) => BigInt(point.x));
const ROW = 46, LEFT = 62, RIGHT = 22;
let made = 0, timer = null, scene;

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

// The same axis as in the figures, for the position top / bottom.
function coordinate(top, bottom) {
  const offset = top * originBottom - originTop * bottom;
  if (offset === 0n) return 0;
  const decades = log10(abs(offset)) - log10(bottom * originBottom) - data.axisUnit;
  const size = decades > 8 ? decades + Math.log10(2) : Math.asinh(10 ** decades) / Math.LN10;
  return offset > 0n ? size : -size;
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
const rowY = (cluster) => ROW * (data.clusters.length - cluster - 0.5);
const colour = (cluster) => data.colours[cluster % data.colours.length];

function build() {
  const stage = byId("stage"), width = stage.clientWidth, bottom = ROW * data.clusters.length;
  const places = xs.map((x) => coordinate(x, unit));
  const low = Math.min(...places), span = Math.max(...places) - low || 1;
  const across = (place) => LEFT + ((place - low) / span) * (width - LEFT - RIGHT);
  update(stage, { height: bottom + 26 }).replaceChildren();
  let free = -Infinity;
  for (const [place, label] of data.ticks) {
    const x = across(place);
    if (x < free) continue;
    free = x + 44;
    draw(stage, "line", { x1: x, x2: x, y1: 0, y2: bottom + 4, stroke: "#e4e4e4" });
    draw(stage, "text", { x, y: bottom + 21, "text-anchor": "middle" }, label);
  }
  const rows = data.clusters.map((name, cluster) => {
    const y = rowY(cluster);
    draw(stage, "line", { x1: LEFT - 10, x2: width, y1: y, y2: y, stroke: "#eee" });
    draw(stage, "text", { x: 0, y: y + 4 }, name);
    const line = { y1: y, y2: y, stroke: colour(cluster), "stroke-width": 3, opacity: 0.6 };
    return draw(stage, "line", line);
  });
  const points = data.points.map((point, index) => {
    const node = draw(stage, "g", { class: "point" });
    draw(node, "title", {}, `${point.name} = ${fraction(xs[index], unit)}`);
    const dot = draw(node, "circle", { r: 6 });
    const label = draw(node, "text", { "text-anchor": "middle" }, point.name);
    return { node, dot, label, x: across(places[index]) };
  });
  const diamond = { d: "M0 -5L5 0L0 5L-5 0Z", fill: "#fff", "fill-opacity": 0.6, stroke: "#222" };
  scene = { across, rows, points, centres: data.clusters.map(() => draw(stage, "path", diamond)) };
}

function showClusters(where, mover) {
  const rows = data.clusters.map((name, cluster) => {
    const members = [...xs.keys()].filter((point) => where[point] === cluster);
    members.sort((a, b) => scene.points[a].x - scene.points[b].x);
    members.forEach((point, rank) => {
      const { node, dot, label, x } = scene.points[point];
      node.style.transform = `translate(${x}px, ${rowY(cluster)}px)`;
      node.classList.toggle("moved", point === mover);
      update(dot, { fill: colour(cluster) });
      update(label, { y: rank % 2 ? 18 : -10 });
    });
    const total = members.reduce((sum, point) => sum + xs[point], 0n);
    const divisor = unit * BigInt(members.length), x = scene.across(coordinate(total, divisor));
    update(scene.centres[cluster], { transform: `translate(${x} ${rowY(cluster)})` });
    update(scene.rows[cluster], { x1: scene.points[members[0]].x, x2: scene.points[members.at(-1)].x });
    return tableRow(name, members.map((p) => data.points[p].name).join(", "), fraction(total, divisor));
  });
  byId("clusters").replaceChildren(...rows);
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
      `to ${data.clusters[to]}, gain ${data.gains[gain]}`
    : `The start, before ${data.moves.length} moves.`;
  showClusters(where, mover);
  showProcedure(frame);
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
window.onresize = () => {
  build();
  show(made);
};

byId("positions").append(...data.points.map((point, n) => tableRow(point.name, fraction(xs[n], unit))));
window.onresize();

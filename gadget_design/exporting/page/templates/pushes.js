const SHOWN = 40, HEIGHT = 280, LEFT = 56, TOP = 22, BOTTOM = 26, GRID = "#e4e4e4";
const ASIDE = 8; // a threshold stands before its arrow, or it would hide a short one
let width;

function buildStage() {
  width = byId("stage").clientWidth;
  for (const id of ["stage", "points"]) update(byId(id), { height: HEIGHT });
}

function showStage(clusters, mover) {
  showPushes(byId("stage"));
  showPoints(byId("points"), clusters, mover);
}

// About six round numbers.
function ticksBetween(low, high) {
  const least = (high - low || 1) / 7, power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
  const first = Math.ceil(low / step), count = Math.floor(high / step) - first + 1;
  return Array.from({ length: count }, (_, n) => Number(((first + n) * step).toPrecision(3)));
}

function drawRule(parent, y, label) {
  draw(parent, "path", { d: `M${LEFT} ${y}H${width}`, stroke: label === "0" ? "#aaa" : GRID });
  draw(parent, "text", { class: "tick", x: LEFT - 6, y: y + 4, "text-anchor": "end" }, label);
}

// The latest moves, or else the first, on an axis that fits them.
function showPushes(stage) {
  const count = Math.min(SHOWN, Math.floor((width - LEFT) / 23));
  const first = Math.max(0, made - count), recent = data.shoves.slice(first, first + count);
  const values = [0, ...recent.flat()], low = Math.min(...values), high = Math.max(...values);
  const y = (z) => TOP + (HEIGHT - TOP - BOTTOM) * (high - z) / (high - low || 1);
  const x = (n) => LEFT + (n + 0.6) * (width - LEFT) / count;
  stage.replaceChildren();
  draw(stage, "text", { x: LEFT - 6, y: 11, "text-anchor": "end", "font-style": "italic" }, "z");
  for (const z of ticksBetween(low, high)) drawRule(stage, y(z), (Math.abs(z) < 1e5 ? `${z}` : z.toExponential()).replace("-", "−"));
  recent.forEach(([before, after, threshold], n) => {
    const number = first + n + 1, point = data.points[data.moves[number - 1][0]];
    const node = draw(stage, "g", { class: number > made ? "push coming" : number === made ? "push moved" : "push" });
    const lines = draw(node, "g", { stroke: colour(point.level), fill: "none" });
    const back = after > before ? 5 : -5;
    draw(node, "title", {}, `z goes from ${before} to ${after}; the threshold is ${threshold}`);
    draw(lines, "path", { d: `M${Math.max(LEFT, x(n - 1))} ${y(before)}H${x(n)}`, stroke: "#999" });
    draw(lines, "path", { d: `M${x(n) - ASIDE} ${y(threshold)}V${y(before)}`, "stroke-dasharray": "2 3" });
    draw(lines, "circle", { cx: x(n) - ASIDE, cy: y(threshold), r: 3, fill: "#fff" });
    draw(lines, "path", { d: `M${x(n)} ${y(before)}V${y(after)}m-3 ${back}l3 ${-back}l3 ${back}`, "stroke-width": number === made ? 3 : 1.5 });
    draw(node, "text", { x: x(n), y: HEIGHT - 6, "text-anchor": "middle" }, point.name);
  });
}

function showPoints(plane, clusters, mover) {
  const [across, up] = data.axes, floor = HEIGHT - BOTTOM;
  const x = (place) => (LEFT + width) / 2 + (place / across.reach) * ((width - LEFT) / 2 - 20);
  const y = (place) => (TOP + floor) / 2 - (place / up.reach) * ((floor - TOP) / 2 - 6);
  const spot = (tops, bottom) => [x(signedLog(tops[0], bottom, across.unit)), y(signedLog(tops[1], bottom, up.unit))];
  plane.replaceChildren();
  for (const [place, label] of up.ticks) drawRule(plane, y(place), label);
  let free = -Infinity;
  for (const [place, label] of across.ticks) {
    draw(plane, "path", { d: `M${x(place)} ${TOP}V${floor}`, stroke: label === "0" ? "#aaa" : GRID });
    if (x(place) < free) continue;
    free = x(place) + 44;
    draw(plane, "text", { x: x(place), y: HEIGHT - 6, "text-anchor": "middle" }, label);
  }
  clusters.forEach(({ members, totals, divisor }, cluster) => {
    const fill = colour(cluster);
    draw(plane, "path", { class: "centre", d: `M${spot(totals, divisor)}m-8 0h16m-8 -8v16`, stroke: fill, "stroke-width": 2 });
    for (const p of members) {
      const node = draw(plane, "g", { class: p === mover ? "point moved" : "point", transform: `translate(${spot(xs[p], unit)})` });
      draw(node, "title", {}, `${data.points[p].name} = ${exactly(xs[p], unit)}`);
      if (cluster) draw(node, "rect", { x: -4.5, y: -4.5, width: 9, height: 9, fill });
      else draw(node, "circle", { r: 5, fill });
      if (fewPoints || p === mover) draw(node, "text", { x: 7, y: -3 }, data.points[p].name);
    }
  });
}

// Two clusters: above, how each move pushes z; below, the points in the plane.
const HEIGHT = 280, TOP = 26, AXIS_HEIGHT = 28;
const MOST_COLUMNS = 40, LEAST_COLUMN_WIDTH = 23;
const ASIDE = 8; // a threshold stands before its arrow, or it would hide a short one
const moverNames = data.points.map((point) => shortened(point.name, 90));
let width;

function buildStage() {
  width = byId("stage").clientWidth;
}

function showStage(clusters, move) {
  showPushes(byId("stage"));
  showPoints(byId("points"), clusters, move);
  byId("push").textContent = move ? pushInWords(made) : "At the start, z is 0.";
}

function pushInWords(number) {
  const short = (value) => `${Number(value.toPrecision(12))}`.replace("-", "−");
  const [before, after, threshold] = data.shoves[number - 1].map(short);
  const name = data.points[data.moves[number - 1][0]].name;
  return `z goes from ${before} to ${after}. The threshold of ${name} is ${threshold}.`;
}

const placeOfZ = (z) => Math.sign(z) * stretched(Math.log10(Math.abs(z)), data.zAxis.unit);
const marginFor = (ticks) => widest(ticks.map(([, number]) => number)) + 8;

// The latest moves, or else the first, each in a column, on an axis that fits them.
function showPushes(stage) {
  const left = marginFor(data.zAxis.ticks);
  const columns = Math.min(MOST_COLUMNS, Math.floor((width - left) / LEAST_COLUMN_WIDTH));
  const columnWidth = (width - left) / columns;
  const nameWidth = widest(moverNames, true), upright = nameWidth < columnWidth;
  const nameHeight = upright ? TEXT_HEIGHT : nameWidth, nameY = HEIGHT + 8 + nameHeight / 2;
  const first = Math.max(0, made - columns);
  const recent = data.shoves.slice(first, first + columns).map((shove) => shove.map(placeOfZ));
  const low = Math.min(0, ...recent.flat()), high = Math.max(0, ...recent.flat());
  const ticks = data.zAxis.ticks.filter(([place]) => low <= place && place <= high);
  const y = (place) => TOP + (HEIGHT - TOP) * (high - place) / (high - low || 1);

  update(stage, { height: HEIGHT + nameHeight + 10 }).replaceChildren();
  draw(stage, "text", { x: left / 2, y: TEXT_HEIGHT / 2, "font-style": "italic" }, "z");
  const labels = new Labels({ left: 0, right: left, top: TEXT_HEIGHT, bottom: HEIGHT + TEXT_HEIGHT });
  drawTicksUp(stage, labels, ticks, y, left, width);
  recent.forEach((shove, column) => {
    const number = first + column + 1, [point] = data.moves[number - 1];
    const x = left + (column + 0.5) * columnWidth;
    const [before, after, threshold] = shove.map(y);
    const node = draw(stage, "g", { class: "push" });
    node.classList.toggle("coming", number > made);
    node.classList.toggle("moved", number === made);
    draw(node, "title", {}, pushInWords(number));
    draw(node, "path", { class: "rule zero", d: `M${Math.max(left, x - columnWidth)} ${before}H${x}` });
    const lines = draw(node, "g", { stroke: colour(data.points[point].level) });
    draw(lines, "path", { d: `M${x - ASIDE} ${threshold}V${before}`, "stroke-dasharray": "2 3" });
    draw(lines, "circle", { class: "hollow", cx: x - ASIDE, cy: threshold, r: 3 });
    const { shaft, head } = verticalArrow(x, before, after, shove[1] > shove[0]);
    draw(lines, "path", { class: "arrow", d: shaft + head });
    const turn = upright ? 0 : -90;
    draw(node, "text", { transform: `translate(${x} ${nameY}) rotate(${turn})` }, moverNames[point]);
  });
}

function showPoints(plane, clusters, move) {
  const [across, up] = data.axes, left = marginFor(up.ticks);
  const x = (place) => (left + width) / 2 + (place / across.reach) * ((width - left) / 2 - 20);
  const y = (place) => (TOP + HEIGHT) / 2 - (place / up.reach) * ((HEIGHT - TOP) / 2 - 8);
  const spotOf = (tops, bottom) => [x(signedLog(tops[0], bottom, across.unit)), y(signedLog(tops[1], bottom, up.unit))];

  update(plane, { height: HEIGHT + AXIS_HEIGHT }).replaceChildren();
  const numbers = new Labels({ left: 0, right: width, top: 0, bottom: HEIGHT + AXIS_HEIGHT });
  drawTicksUp(plane, numbers, up.ticks, y, left, width);
  drawTicksAcross(plane, numbers, across.ticks, x, TOP, HEIGHT);
  const centreMarks = clusters.map(({ totals, divisor }, cluster) => {
    const spot = spotOf(totals, divisor), role = roleOf(cluster, move);
    const node = draw(plane, "g", { class: `centre ${role}`, transform: `translate(${spot})` });
    draw(node, "path", { d: "M-8 0H8M0 -8V8", stroke: colour(cluster), "stroke-width": 2 });
    const text = `${role} ${data.clusters[cluster]}`.trim();
    return { node, spot, radius: 8, text, important: true, frame: colour(cluster) };
  });
  const pointMarks = clusters.flatMap(({ members }, cluster) => members.map((point) => {
    const spot = spotOf(xs[point], unit), moved = point === move?.point, fill = colour(cluster);
    const node = pointGroup(plane, point, { transform: `translate(${spot})` });
    node.classList.toggle("moved", moved);
    if (cluster === 0) draw(node, "circle", { r: 5, fill });
    else draw(node, "rect", { x: -4.5, y: -4.5, width: 9, height: 9, fill });
    return { node, spot, radius: 6, text: moved || fewPoints ? data.points[point].name : "", important: moved };
  }));
  new Labels({ left, right: width, top: 0, bottom: HEIGHT }).nameAll([...pointMarks, ...centreMarks]);
}

// Points on the line: a row for each cluster. The marks stay from move to move, so they can glide.
const ROW = 56, RADIUS = 6, MARGIN = 20, AXIS_HEIGHT = 28;
const [originTop, originBottom] = data.origin.map(BigInt);
const rowY = (cluster) => ROW * (data.clusters.length - cluster - 0.5);
let scene;

function placeOf(top, bottom) {
  return signedLog(top * originBottom - originTop * bottom, bottom * originBottom, data.axisUnit);
}

function buildStage() {
  const stage = byId("stage"), width = stage.clientWidth, bottom = ROW * data.clusters.length;
  const rowNames = data.clusters.map((name) => shortened(name, width / 4));
  const left = widest([...rowNames, "from"], true) + 8;
  const places = xs.map(([x]) => placeOf(x, unit));
  const low = Math.min(...places), span = Math.max(...places) - low || 1;
  const across = (place) => left + MARGIN + ((place - low) / span) * (width - left - 2 * MARGIN);

  update(stage, { height: bottom + AXIS_HEIGHT }).replaceChildren();
  const axis = new Labels({ left: 0, right: width, top: bottom, bottom: bottom + AXIS_HEIGHT });
  drawTicksAcross(stage, axis, data.ticks, across, 0, bottom);
  const rows = rowNames.map((name, cluster) => drawRow(stage, name, cluster, left, width));
  const trail = draw(stage, "g", { id: "trail" });
  const points = places.map((place, point) => {
    const node = pointGroup(stage, point);
    return { node, dot: draw(node, "circle", { r: RADIUS }), x: across(place) };
  });
  scene = { across, rows, trail, points };
}

function drawRow(stage, name, cluster, left, right) {
  const y = rowY(cluster), top = y - ROW / 2;
  const node = draw(stage, "g", { class: "row" });
  draw(node, "rect", { class: "band", y: top + 1, width: right, height: ROW - 2, fill: colour(cluster) });
  draw(node, "path", { class: "rule", d: `M${left} ${y}H${right}` });
  const role = draw(node, "text", { class: "role", x: 4, y: y - TEXT_HEIGHT });
  draw(node, "text", { class: "name", x: 4, y }, name);
  const extent = draw(node, "line", { y1: y, y2: y, stroke: colour(cluster), "stroke-width": 3, opacity: 0.6 });
  // Taller than a point, so that neither hides the other.
  const centre = draw(node, "path", { class: "centre", d: "M0 -9V9", stroke: INK, "stroke-width": 2 });
  return { node, role, extent, centre, bounds: { left, right, top, bottom: top + ROW } };
}

// A ring where the point was, and an arrow to where it is. Returns the box that they fill.
function drawTrail({ point, source, target }) {
  const x = scene.points[point].x, from = rowY(source), to = rowY(target);
  const direction = Math.sign(to - from);
  const arrow = verticalArrow(x, from + direction * RADIUS, to - direction * (RADIUS + 3), to < from);
  draw(scene.trail, "circle", { class: "hollow", cx: x, cy: from, r: RADIUS, stroke: INK, "stroke-width": 1.5 });
  draw(scene.trail, "path", { d: arrow.shaft, ...DASHED });
  draw(scene.trail, "path", { d: arrow.head, stroke: INK, "stroke-width": 2 });
  return boxAround([x, (from + to) / 2], 2 * RADIUS, Math.abs(to - from) + 2 * RADIUS);
}

function showRow(cluster, { members, totals, divisor }, move, trailBox) {
  const row = scene.rows[cluster], y = rowY(cluster);
  const centre = scene.across(placeOf(totals[0], divisor));
  row.role.textContent = roleOf(cluster, move);
  update(row.node, { class: `row ${roleOf(cluster, move)}` });
  update(row.centre, { transform: `translate(${centre} ${y})` });
  update(row.extent, { x1: scene.points[members[0]].x, x2: scene.points[members.at(-1)].x });

  const labels = new Labels(row.bounds);
  labels.avoid(boxAround([0, y], Infinity, 2 * RADIUS)); // the row's own line, and all on it
  if (trailBox) labels.avoid(trailBox);
  const marks = members.map((point) => {
    const { node, dot, x } = scene.points[point], moved = point === move?.point;
    node.style.transform = `translate(${x}px, ${y}px)`;
    node.classList.toggle("moved", moved);
    update(dot, { fill: colour(cluster) });
    node.querySelector(".label")?.remove();
    const text = moved || fewPoints || hasLevels ? weightedName(point) : "";
    return { node, spot: [x, y], radius: RADIUS + 2, text, important: moved };
  });
  labels.nameAll(marks);
}

function showStage(clusters, move, glides) {
  byId("stage").classList.toggle("gliding", glides);
  scene.trail.replaceChildren();
  const trailBox = move && drawTrail(move);
  clusters.forEach((state, cluster) => showRow(cluster, state, move, trailBox));
}

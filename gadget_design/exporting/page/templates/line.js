const [originTop, originBottom] = data.origin.map(BigInt);
const ROW = 52, LEFT = 62, RIGHT = 22;
const rowY = (cluster) => ROW * (data.clusters.length - cluster - 0.5);
let scene;

const coordinate = (top, bottom) => signedLog(top * originBottom - originTop * bottom, bottom * originBottom, data.axisUnit);

function buildStage() {
  const stage = byId("stage"), width = stage.clientWidth, bottom = ROW * data.clusters.length;
  const places = xs.map((x) => coordinate(x[0], unit));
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
  // Drawn first, and taller than a point, so that neither hides the other.
  const centres = rows.map(() => draw(stage, "path", { class: "centre", d: "M0 -10V10", stroke: "#222", "stroke-width": 2 }));
  const points = data.points.map((point, index) => {
    const node = draw(stage, "g", { class: "point" });
    draw(node, "title", {}, `${point.name} = ${exactly(xs[index], unit)}`);
    const dot = draw(node, "circle", { r: 6, stroke: "#fff" });
    const label = draw(node, "text", { "text-anchor": "middle" }, weighted(point.name, point.weight));
    return { node, dot, label, x: across(places[index]) };
  });
  scene = { across, rows, points, centres };
}

function showStage(clusters, mover) {
  clusters.forEach(({ members, totals, divisor }, cluster) => {
    members.forEach((point, rank) => {
      const { node, dot, label, x } = scene.points[point];
      node.style.transform = `translate(${x}px, ${rowY(cluster)}px)`;
      node.classList.toggle("moved", point === mover);
      update(dot, { fill: colour(cluster) });
      const named = fewPoints || data.frames.length || point === mover;
      update(label, { y: rank % 2 ? 21 : -14, visibility: named ? "visible" : "hidden" });
    });
    const x = scene.across(coordinate(totals[0], divisor));
    update(scene.centres[cluster], { transform: `translate(${x} ${rowY(cluster)})` });
    update(scene.rows[cluster], { x1: scene.points[members[0]].x, x2: scene.points[members.at(-1)].x });
  });
}

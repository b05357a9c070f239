const ZOOM_MILLISECONDS = 220, FAR = 1e5;
let view, goal, latest, size, animation;

function buildStage() {
  size = byId("stage").clientWidth;
  update(byId("stage"), { height: size });
}

// The part of a convex polygon that is nearest to a centre.
function cell(centre, others, corners) {
  for (const other of others) {
    const excess = corners.map((corner) =>
      corner.reduce((sum, p, k) => sum + (2 * p - centre[k] - other[k]) * (other[k] - centre[k]), 0));
    corners = corners.flatMap((corner, k) => {
      const before = excess.at(k - 1), share = before / (before - excess[k]);
      const crossing = corners.at(k - 1).map((p, axis) => p + share * (corner[axis] - p));
      return [...(before > 0 !== excess[k] > 0 ? [crossing] : []), ...(excess[k] > 0 ? [] : [corner])];
    });
  }
  return corners;
}

function paint() {
  const { clusters, mover, source, level } = latest, stage = byId("stage");
  const spots = data.spots.map(([x, y]) => [size / 2 * (1 + (x - view[0]) / view[2]), size / 2 * (1 - (y - view[1]) / view[2])]);
  const weight = (point) => data.points[point].weight;
  const centres = clusters.map(({ members }) => {
    const sum = (value) => members.reduce((total, p) => total + weight(p) * value(p), 0);
    return [0, 1].map((axis) => sum((p) => spots[p][axis]) / sum(() => 1));
  });
  const near = (spot) => Math.hypot(...spot) < FAR;
  const line = (from, to, style) => near(from) && near(to) && draw(stage, "path", { d: `M${from}L${to}`, ...style });
  stage.replaceChildren();
  centres.forEach((centre, cluster) => {
    const corners = cell(centre, centres.filter((other) => other !== centre), [[0, 0], [size, 0], [size, size], [0, size]]);
    if (xs[0].length === 2 && corners.length) draw(stage, "polygon", { class: "cell", points: corners.join(" "), fill: colour(cluster) });
  });
  if (mover >= 0) line(spots[mover], centres[source], { stroke: "#222", "stroke-dasharray": "3 4" });
  clusters.forEach(({ members }, cluster) => {
    for (const p of members) line(spots[p], centres[cluster], { stroke: colour(cluster), "stroke-width": p === mover ? 3 : 1 });
    const reach = members.some((p) => data.points[p].level >= level && data.points[p].weight > 1) ? 15 : 7;
    const [x, y] = centres[cluster], seen = members.every((p) => data.points[p].level >= level - 1);
    if (seen && near([x, y])) draw(stage, "path", { class: "centre", d: `M${x - reach} ${y}h${2 * reach}M${x} ${y - reach}v${2 * reach}`, stroke: "#222" });
  });
  clusters.forEach(({ members }, cluster) => {
    for (const p of members.filter((p) => near(spots[p]))) {
      const point = data.points[p], r = Math.min(12, 4.5 * point.weight ** 0.25) * 0.55 ** Math.max(0, level - point.level);
      const node = draw(stage, "g", { class: p === mover ? "point moved" : "point", transform: `translate(${spots[p]})` });
      draw(node, "title", {}, `${point.name} = ${exactly(xs[p], unit)}`);
      draw(node, "circle", { r, fill: colour(cluster), stroke: "#fff", "stroke-width": 0.5 });
      if ((point.level >= level && (level || fewPoints)) || p === mover) draw(node, "text", { y: -r - 6, "text-anchor": "middle" }, weighted(point.name, point.weight));
    }
  });
  if (data.views.length > 1) draw(stage, "text", { id: "level", x: 8, y: size - 8 }, `level ${level}`);
}

function showStage(clusters, mover, source) {
  const lowest = Math.min(1, data.views.length - 1);
  const level = Math.max(lowest, data.points[mover >= 0 ? mover : data.moves[0]?.[0] ?? 0].level);
  const calm = matchMedia("(prefers-reduced-motion: reduce)").matches || byId("speed").value > 10;
  const from = view ?? data.views[level], begun = performance.now();
  latest = { clusters, mover, source, level };
  goal = data.views[level];
  cancelAnimationFrame(animation);
  (function zoom() {
    const share = calm || from[2] === goal[2] ? 1 : Math.min(1, (performance.now() - begun) / ZOOM_MILLISECONDS);
    const radius = from[2] * (goal[2] / from[2]) ** share, gone = (radius - from[2]) / (goal[2] - from[2]);
    view = share === 1 ? goal : [0, 1].map((k) => from[k] + gone * (goal[k] - from[k])).concat(radius);
    paint();
    if (share < 1) animation = requestAnimationFrame(zoom);
  })();
}

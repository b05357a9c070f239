// Points in the plane, or their projection onto it. A view is a square: [x, y, radius].
const ZOOM_MILLISECONDS = 220;
const FAR = 1e5; // in pixels; browsers misdraw what lies much further out
const INNER = 0.85; // the share of a view's radius within which a centre has room for its name
let size, view, animation;

function buildStage() {
  size = byId("stage").clientWidth;
  update(byId("stage"), { height: size });
}

const isDrawable = (spot) => Math.hypot(...spot) < FAR;
const levelOf = (point) => data.points[point].level;

function onScreen([x, y]) {
  const [middleX, middleY, radius] = view;
  return [size / 2 * (1 + (x - middleX) / radius), size / 2 * (1 - (y - middleY) / radius)];
}

function centreOf({ members }) {
  const sum = (value) => members.reduce((total, p) => total + data.points[p].weight * value(p), 0);
  return [0, 1].map((axis) => sum((p) => data.spots[p][axis]) / sum(() => 1));
}

// The part of a convex polygon that is nearer to a centre than to another.
function nearerPart(corners, centre, other) {
  const excess = corners.map((corner) =>
    corner.reduce((sum, p, axis) => sum + (2 * p - centre[axis] - other[axis]) * (other[axis] - centre[axis]), 0));
  const kept = [];
  corners.forEach((corner, k) => {
    const before = excess.at(k - 1);
    if (before > 0 !== excess[k] > 0) {
      const share = before / (before - excess[k]);
      kept.push(corners.at(k - 1).map((p, axis) => p + share * (corner[axis] - p)));
    }
    if (excess[k] <= 0) kept.push(corner);
  });
  return kept;
}

function drawCells(stage, centres) {
  centres.forEach((centre, cluster) => {
    let corners = [[0, 0], [size, 0], [size, size], [0, size]];
    for (const other of centres) corners = nearerPart(corners, centre, other);
    if (corners.length) draw(stage, "polygon", { class: "cell", points: corners.join(" "), fill: colour(cluster) });
  });
}

function drawLines(stage, clusters, move, spots, centres) {
  function line(point, cluster, style) {
    const from = spots[point], to = centres[cluster];
    if (isDrawable(from) && isDrawable(to)) draw(stage, "path", { d: `M${from}L${to}`, ...style });
  }
  clusters.forEach(({ members }, cluster) => {
    for (const point of members) line(point, cluster, { stroke: colour(cluster) });
  });
  if (!move) return;
  line(move.point, move.source, { id: "left", ...DASHED });
  line(move.point, move.target, { id: "joined", stroke: INK, "stroke-width": 3 });
}

// Each of the next two returns marks: what is needed to name what it drew.
function drawCentres(stage, clusters, move, centres, level) {
  return clusters.flatMap(({ members }, cluster) => {
    const spot = centres[cluster], role = roleOf(cluster, move);
    const tooSmall = members.some((point) => levelOf(point) < level - 1);
    if (!isDrawable(spot) || (tooSmall && !role)) return [];
    // A heavy point lies on its centre, and would hide a small cross.
    const covered = members.some((point) => levelOf(point) >= level && data.points[point].weight > 1);
    const radius = covered ? 15 : 7;
    const node = draw(stage, "g", { class: `centre ${role}`, transform: `translate(${spot})` });
    draw(node, "title", {}, `the centre of ${data.clusters[cluster]}`);
    draw(node, "path", { d: `M${-radius} 0H${radius}M0 ${-radius}V${radius}`, stroke: INK });
    const text = `${role} ${data.clusters[cluster]}`.trim();
    return [{ node, spot, radius, text, important: Boolean(role), frame: colour(cluster) }];
  });
}

function drawPoints(stage, clusters, move, spots, level) {
  return clusters.flatMap(({ members }, cluster) =>
    members.filter((point) => isDrawable(spots[point])).map((point) => {
      const spot = spots[point], moved = point === move?.point;
      const levelsDown = moved ? 0 : Math.max(0, level - levelOf(point));
      const radius = Math.min(12, 4.5 * data.points[point].weight ** 0.25) * 0.55 ** levelsDown;
      const node = pointGroup(stage, point, { transform: `translate(${spot})` });
      node.classList.toggle("moved", moved);
      draw(node, "circle", { r: radius, fill: colour(cluster) });
      const named = moved || (levelsDown === 0 && (fewPoints || hasLevels));
      return { node, spot, radius, text: named ? weightedName(point) : "", important: moved };
    }));
}

function paint(clusters, move, level) {
  const stage = byId("stage"), labels = new Labels({ left: 0, right: size, top: 0, bottom: size });
  const spots = data.spots.map(onScreen), centres = clusters.map(centreOf).map(onScreen);
  stage.replaceChildren();
  if (xs[0].length === 2) drawCells(stage, centres);
  drawLines(stage, clusters, move, spots, centres);
  const centreMarks = drawCentres(stage, clusters, move, centres, level);
  const pointMarks = drawPoints(stage, clusters, move, spots, level);
  if (data.views.length > 1) {
    const text = `level ${level}`, width = textWidth(text);
    const corner = boxAround([8 + width / 2, size - TEXT_HEIGHT], width, TEXT_HEIGHT);
    labels.claim(corner);
    write(stage, corner, text, { id: "level" });
  }
  if (move) {
    labels.avoidLine(spots[move.point], centres[move.source]);
    labels.avoidLine(spots[move.point], centres[move.target]);
  }
  labels.nameAll([...pointMarks, ...centreMarks]);
}

// The view, or else a wider one that also holds these spots.
function widened([x, y, radius], spots) {
  const inner = INNER * radius;
  const extent = (middle, axis) => {
    const values = [middle - inner, middle + inner, ...spots.map((spot) => spot[axis])];
    return [Math.min(...values), Math.max(...values)];
  };
  const [left, right] = extent(x, 0), [low, high] = extent(y, 1);
  return [(left + right) / 2, (low + high) / 2, Math.max(right - left, high - low) / 2 / INNER];
}

// The radius changes by a steady factor, and the middle keeps pace with it.
function viewBetween(from, to, share) {
  const radius = from[2] * (to[2] / from[2]) ** share;
  const sameSize = Math.abs(to[2] / from[2] - 1) < 1e-6;
  const gone = sameSize ? share : (radius - from[2]) / (to[2] - from[2]);
  return [from[0] + gone * (to[0] - from[0]), from[1] + gone * (to[1] - from[1]), radius];
}

function showStage(clusters, move, glides) {
  const lowest = Math.min(1, data.views.length - 1); // the leaf is shown with the level above it
  const firstMover = data.moves[0]?.[0] ?? 0;
  const level = Math.max(lowest, levelOf(move?.point ?? firstMover));
  const involved = move ? [clusters[move.source], clusters[move.target]] : [];
  const from = view, goal = widened(data.views[level], involved.map(centreOf));
  const begun = performance.now();
  function zoom() {
    const share = glides ? (performance.now() - begun) / ZOOM_MILLISECONDS : 1;
    view = share < 1 ? viewBetween(from, goal, share) : goal;
    paint(clusters, move, level);
    if (share < 1) animation = requestAnimationFrame(zoom);
  }
  cancelAnimationFrame(animation);
  zoom();
}

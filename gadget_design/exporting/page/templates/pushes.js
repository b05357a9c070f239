const SHOWN = 40, HEIGHT = 300, PAD = 26;
let width;

function buildStage() {
  width = byId("stage").clientWidth;
  update(byId("stage"), { height: HEIGHT });
}

// The latest moves, on an axis that fits them.
function showStage() {
  const stage = byId("stage"), count = Math.min(SHOWN, Math.floor(width / 24));
  const first = Math.max(0, made - count), recent = data.shoves.slice(first, first + count);
  const values = [0, ...recent.flat()], low = Math.min(...values), high = Math.max(...values);
  const y = (z) => PAD / 2 + (HEIGHT - 2 * PAD) * (high - z) / (high - low || 1);
  const x = (n) => PAD + (n + 0.5) * (width - PAD) / count;
  stage.replaceChildren();
  draw(stage, "path", { d: `M${PAD} ${y(0)}H${width}`, stroke: "#ccc" });
  draw(stage, "text", { x: 4, y: y(0) + 4 }, "0");
  recent.slice(0, made - first).forEach(([before, after, threshold], n) => {
    const point = data.points[data.moves[first + n][0]], stroke = colour(point.level), last = first + n === made - 1;
    const node = draw(stage, "g", { class: last ? "push moved" : "push", stroke, fill: "none" });
    const back = after > before ? 6 : -6;
    draw(node, "title", {}, `z goes from ${before} to ${after}; the threshold is ${threshold}`);
    draw(node, "path", { d: `M${x(n)} ${y(after)}H${x(last ? n : n + 1)}`, stroke: "#999" });
    draw(node, "path", { d: `M${x(n)} ${y(threshold)}V${y(before)}`, "stroke-dasharray": "2 3" });
    draw(node, "path", { d: `M${x(n)} ${y(before)}V${y(after)}m-4 ${back}l4 ${-back}l4 ${back}`, "stroke-width": last ? 3 : 1.5 });
    draw(node, "circle", { cx: x(n), cy: y(threshold), r: 3.5, fill: "#fff" });
    draw(stage, "text", { x: x(n), y: HEIGHT - 8, "text-anchor": "middle" }, point.name);
  });
}

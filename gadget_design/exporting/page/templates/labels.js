// Names in the pictures. Each takes the nearest free place, and the important ones choose first.
const TEXT_HEIGHT = 17;
const SIDES = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, -1], [1, 1], [-1, 1]];
const GAPS = [2, 14], IMPORTANT_GAPS = [2, 14, 28, 44]; // from a mark to its name, in pixels
const FRAME_PADDING = 4;
const ruler = document.createElement("canvas").getContext("2d");
const { fontSize, fontFamily } = getComputedStyle(byId("stage"));

function textWidth(text, bold = false) {
  ruler.font = `${bold ? "bold" : "normal"} ${fontSize} ${fontFamily}`;
  return ruler.measureText(text).width;
}

const widest = (texts, bold) => texts.reduce((most, text) => Math.max(most, textWidth(text, bold)), 0);

// Cuts from the middle, since the end of a name has its level.
function shortened(text, room) {
  const letters = [...text];
  for (let kept = letters.length >> 1; kept > 0 && textWidth(text, true) > room; kept--) {
    text = [...letters.slice(0, kept), "…", ...letters.slice(-kept)].join("");
  }
  return text;
}

function boxAround([x, y], width, height = width) {
  return { left: x - width / 2, right: x + width / 2, top: y - height / 2, bottom: y + height / 2 };
}

const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

function write(parent, box, text, attributes = {}) {
  const middle = { x: (box.left + box.right) / 2, y: (box.top + box.bottom) / 2 };
  return draw(parent, "text", { ...middle, ...attributes }, text);
}

class Labels {
  constructor(bounds) {
    this.bounds = bounds;
    this.obstacles = [];
    this.written = [];
  }

  avoid(box) {
    if (overlap(box, this.bounds)) this.obstacles.push(box);
  }

  avoidLine(from, to) {
    const pieces = 40;
    for (let piece = 0; piece <= pieces; piece++) {
      const spot = from.map((start, axis) => start + (to[axis] - start) * piece / pieces);
      this.avoid(boxAround(spot, 2));
    }
  }

  isFree(box) {
    return !this.written.some((other) => overlap(box, other));
  }

  // Takes exactly this box, if it can be had.
  claim(box) {
    const { left, right, top, bottom } = this.bounds;
    const inside = left <= box.left && box.right <= right && top <= box.top && box.bottom <= bottom;
    if (!inside || !this.isFree(box)) return false;
    this.written.push(box);
    return true;
  }

  // The places around a mark, nearest first, each pushed into the bounds.
  placesAround([x, y], radius, gaps, width, height) {
    const { left, right, top, bottom } = this.bounds;
    return gaps.flatMap((gap) => SIDES.map(([across, down]) => {
      const away = (radius + gap) / Math.hypot(across, down);
      const middle = [
        clamp(x + across * (away + width / 2), left + width / 2, right - width / 2),
        clamp(y + down * (away + height / 2), top + height / 2, bottom - height / 2),
      ];
      return boxAround(middle, width, height);
    }));
  }

  // A mark has a group `node` whose origin is its `spot`, a `radius`, and a `text` unless it is to
  // go unnamed. It may be `important`, and may give the colour of a `frame` for its name.
  nameAll(marks) {
    for (const { spot, radius } of marks) this.avoid(boxAround(spot, Math.SQRT2 * radius));
    const named = marks.filter(({ text, spot }) => text && overlap(boxAround(spot, 1), this.bounds));
    named.sort((a, b) => Number(b.important) - Number(a.important));
    for (const mark of named) this.name(mark);
  }

  // A name without room is left out, unless it is important: then it may cover a mark.
  name(mark) {
    const { spot, radius, important, frame } = mark;
    const text = shortened(mark.text, (this.bounds.right - this.bounds.left) / 2);
    const width = textWidth(text, important) + 2 * (frame ? FRAME_PADDING : 1);
    const height = TEXT_HEIGHT + (frame ? 2 : 0);
    const places = this.placesAround(spot, radius, important ? IMPORTANT_GAPS : GAPS, width, height);
    const free = places.filter((box) => this.isFree(box));
    const clear = free.find((box) => !this.obstacles.some((other) => overlap(box, other)));
    const box = clear ?? (important ? free[0] : null);
    if (!box) return;
    this.written.push(box);
    drawLabel(mark, box, text);
  }
}

function drawLabel({ node, spot, radius, important, frame }, box, text) {
  const [x, y] = spot, { left, right, top, bottom } = box;
  const label = draw(node, "g", { class: "label", transform: `translate(${-x} ${-y})` });
  const nearest = [clamp(x, left, right), clamp(y, top, bottom)];
  const distance = Math.hypot(nearest[0] - x, nearest[1] - y);
  if (distance > radius + 2 * GAPS[0]) {
    const rim = spot.map((start, axis) => start + (nearest[axis] - start) * radius / distance);
    draw(label, "path", { class: "leader", d: `M${rim}L${nearest}` });
  }
  if (frame) {
    const shape = { x: left, y: top, width: right - left, height: bottom - top, rx: 4 };
    draw(label, "rect", { class: "hollow", stroke: frame, "stroke-width": 1.5, ...shape });
  }
  write(label, box, text, important ? { class: "important" } : {});
}

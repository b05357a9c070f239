// What all pictures share: shapes, colours and logarithmic axes.
const INK = "currentColor"; // so that the pictures follow a high-contrast theme
const DASHED = { stroke: INK, "stroke-width": 1.5, "stroke-dasharray": "4 3" };

// The last colour is black, which would pass for ink.
const colour = (index) => data.colours[index % (data.colours.length - 1)];
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

function update(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

function draw(parent, tag, attributes, text = "") {
  const node = update(document.createElementNS(parent.namespaceURI, tag), attributes);
  node.textContent = text;
  return parent.appendChild(node);
}

// The group for a point's mark and name. Its title shows on hovering.
function pointGroup(parent, point, attributes = {}) {
  const node = draw(parent, "g", { class: "point", ...attributes });
  draw(node, "title", {}, `${data.points[point].name} = ${exactly(xs[point], unit)}`);
  return node;
}

function verticalArrow(x, from, to, pointsUp) {
  const back = pointsUp ? 6 : -6;
  return { shaft: `M${x} ${from}V${to}`, head: `M${x - 4} ${to + back}l4 ${-back}l4 ${back}` };
}

function log10(n) {
  const digits = n.toString();
  return digits.length + Math.log10(Number(`0.${digits.slice(0, 17)}`));
}

// The same axis as in the figures: how far out a distance of 10^power lies.
function stretched(power, axisUnit) {
  const decades = power - axisUnit;
  return decades > 8 ? decades + Math.log10(2) : Math.asinh(10 ** decades) / Math.LN10;
}

// The place of the exact distance top / bottom on that axis.
function signedLog(top, bottom, axisUnit) {
  if (top === 0n) return 0;
  const size = stretched(log10(abs(top)) - log10(bottom), axisUnit);
  return top > 0n ? size : -size;
}

// A rule and a number for each tick whose number has room. The 0 has first claim.
function drawTicks(parent, labels, ticks, layOut) {
  const zeroFirst = [...ticks].sort((a, b) => Math.abs(a[0]) - Math.abs(b[0]));
  for (const [place, number] of zeroFirst) {
    const { rule, box } = layOut(place, textWidth(number));
    if (!labels.claim(box)) continue;
    draw(parent, "path", { class: number === "0" ? "rule zero" : "rule", d: rule });
    write(parent, box, number, { class: "tick" });
  }
}

function drawTicksAcross(parent, labels, ticks, x, top, bottom) {
  drawTicks(parent, labels, ticks, (place, width) => ({
    rule: `M${x(place)} ${top}V${bottom}`,
    box: boxAround([x(place), bottom + TEXT_HEIGHT], width + 10, TEXT_HEIGHT),
  }));
}

function drawTicksUp(parent, labels, ticks, y, left, right) {
  drawTicks(parent, labels, ticks, (place, width) => ({
    rule: `M${left} ${y(place)}H${right}`,
    box: boxAround([left - 6 - width / 2, y(place)], width, TEXT_HEIGHT),
  }));
}

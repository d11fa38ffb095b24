// The plots of the bridge page. Text goes in as text, never as markup.

const WIDTH = 620, HEIGHT = 360, LEFT = 72, RIGHT = 600, TOP = 12, BOTTOM = 310;
const KEYS = { curve: "line", reference: "dashed", band: "shaded", points: "dots", ship: "ring" };

function shape(name, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
  made.append(...children);
  return made;
}

// A null lifts the pen.
function path(xs, ys, toX, toY) {
  let down = false;
  return xs.map((x, index) => {
    const known = x !== null && ys[index] !== null;
    const step = known ? `${down ? "L" : "M"}${toX(x).toFixed(1)} ${toY(ys[index]).toFixed(1)}` : "";
    down = known;
    return step;
  }).join("");
}

function range(values, least) {
  const known = values.filter((value) => value !== null);
  const low = Math.min(...known), high = Math.max(...known);
  return widened([low, high], Math.max(1.1 * (high - low), least));
}

function widened([low, high], span) {
  return [(low + high - span) / 2, (low + high + span) / 2];
}

function scale([low, high], from, to) {
  return (value) => from + (to - from) * (value - low) / (high - low);
}

function ticks([low, high]) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 7));
  const step = power * [1, 2, 5, 10].find((each) => (high - low) / (each * power) <= 7);
  const found = [];
  for (let count = Math.ceil(low / step); count * step <= high; count++) found.push(+(count * step).toPrecision(10));
  return found;
}

// `least` keeps an instrument's noise from filling the height.
export function sparkline(trace, least) {
  const toX = scale([trace.minutes[0], 0], 0, 200), toY = scale(range(trace.values, least), 50, 0);
  const line = shape("path", { class: "curve", d: path(trace.minutes, trace.values, toX, toY) });
  return shape("svg", { viewBox: "0 0 200 50", preserveAspectRatio: "none" }, line);
}

export function legend(chart) {
  return [...new Set(chart.lines.map((line) => `${line.label} (${KEYS[line.kind]})`))].join(" · ");
}

export function plot(chart, toScale) {
  let across = range(chart.lines.flatMap((line) => line.x), 1), up = range(chart.lines.flatMap((line) => line.y), 1);
  if (toScale) {
    const step = Math.max((across[1] - across[0]) / (RIGHT - LEFT), (up[1] - up[0]) / (BOTTOM - TOP));
    [across, up] = [widened(across, step * (RIGHT - LEFT)), widened(up, step * (BOTTOM - TOP))];
  }
  const toX = scale(across, LEFT, RIGHT), toY = scale(up, BOTTOM, TOP);
  const text = (x, y, anchor, words, more = {}) => shape("text", { x, y, "text-anchor": anchor, ...more }, String(words));
  const parts = [
    ...ticks(across).flatMap((x) => [shape("path", { class: "grid", d: `M${toX(x)} ${TOP}V${BOTTOM}` }), text(toX(x), BOTTOM + 19, "middle", x)]),
    ...ticks(up).flatMap((y) => [shape("path", { class: "grid", d: `M${LEFT} ${toY(y)}H${RIGHT}` }), text(LEFT - 6, toY(y) + 5, "end", y)]),
    text((LEFT + RIGHT) / 2, HEIGHT - 8, "middle", chart.x_title),
    text(-(TOP + BOTTOM) / 2, 12, "middle", chart.y_title, { transform: "rotate(-90)" }),
  ];
  const labelled = [];
  for (const line of chart.lines) {
    if (!["points", "ship"].includes(line.kind)) {
      parts.push(shape("path", { class: line.kind, d: path(line.x, line.y, toX, toY) }));
      continue;
    }
    line.x.forEach((x, index) => {
      if (x === null || line.y[index] === null) return;
      const [cx, cy] = [toX(x), toY(line.y[index])];
      parts.push(shape("circle", { class: line.kind, cx, cy, r: line.kind === "ship" ? 9 : 5 }));
      if (!line.names[index]) return;
      let y = cy + 17;
      while (labelled.some(([otherX, otherY]) => Math.abs(otherX - cx) < 34 && Math.abs(otherY - y) < 14)) y += 14;
      labelled.push([cx, y]);
      parts.push(text(cx + 7, y, "start", line.names[index].slice(0, 14)));
    });
  }
  return shape("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": chart.title }, ...parts);
}

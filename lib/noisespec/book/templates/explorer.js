// The sliders, the plot, the table and the verdict. The numbers come from explorer.model.js.

const part = (name) => document.getElementById(`explorer-${name}`);
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, i) => first + i);
const decades = (low, high, steps) =>
  range(low * steps, high * steps).map((k) => Number((10 ** (k / steps)).toPrecision(2)));

const TIE = 1 / 8; // the dark counts at which the two readouts tie, for a weak signal
const SLIDERS = {
  snr: { start: 0.1, values: decades(-3, 2, 10) },
  duration: { start: 5, values: decades(-1, 3, 10) },
  efficiency: {
    start: 1,
    values: [...range(1, 18).map((k) => k / 20), 0.92, 0.94, 0.95, 0.96, 0.98, 0.99, 0.999, 1],
  },
  background: { start: 0, values: [0, TIE, ...decades(-4, 1, 5)].sort((a, b) => a - b) },
  squeezing: { start: 0, values: range(0, 20) },
};
const TIMES = SLIDERS.duration.values;
const MODES = TIMES.map(modesOf);

// `label` is for coherent light, and `squeezed` for squeezed light.
const SERIES = [
  { key: "quantum", label: "Quantum limit", squeezed: "Quantum limit, squeezed light", width: 5 },
  { key: "counting", label: "Counting", squeezed: "Counting with the squeezer off", bound: true },
  { key: "unsqueezed", squeezed: "Counting after unsqueezing", bound: true, dashes: "8 3" },
  { key: "homodyne", label: "Homodyne detection", squeezed: "Squeezed homodyne detection" },
];

// The two ways of counting share a colour, and differ by dashes.
const pen = ({ key, width = 2.5, dashes = "none" }) =>
  `stroke="var(--${key})" stroke-width="${width}" stroke-dasharray="${dashes}"`;

function curvesFor(settings) {
  const model = readouts(settings);
  const naming = settings.squeezing ? "squeezed" : "label";
  return SERIES.filter((series) => series[naming]).map((series) => ({
    ...series,
    name: series[naming],
    finite: MODES.map(model[series.key].at),
    limit: TIMES.map((time) => time * model[series.key].rate),
  }));
}

const minus = (exponent) => String(Number(exponent)).replace("-", "−");

function short(x) {
  const rounded = Number(x.toPrecision(3));
  if (rounded >= 1e-3 && rounded < 1e5) return rounded < 1e3 ? x.toPrecision(3) : String(rounded);
  const [mantissa, exponent] = x.toExponential(2).split("e");
  return `${mantissa}×10<sup>${minus(exponent)}</sup>`;
}

// Round values that enclose the data: 1, 2, 5, 10 over a short range, and else powers of ten.
function ticks(values) {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const steps = most / least < 50 ? [1, 2, 5] : [1];
  const all = range(Math.floor(Math.log10(least)), Math.ceil(Math.log10(most)))
    .flatMap((k) => steps.map((step) => Number(`${step}e${k}`)));
  return all.filter((_, i) => !(all[i + 1] <= least || all[i - 1] >= most));
}

function tickLabel(value, plain) {
  if (plain) return value;
  const [step, exponent] = value.toExponential(0).split("e");
  return `${step > 1 ? `${step}×` : ""}10<tspan dy="-6" font-size="10">${minus(exponent)}</tspan>`;
}

function scale(marks, from, to) {
  const span = Math.log(marks.at(-1) / marks[0]);
  return (value) => from + (Math.log(value / marks[0]) / span) * (to - from);
}

function plot(curves, t) {
  const perTime = part("per-time").checked;
  const shown = (values) => values.map((value, i) => (perTime ? value / TIMES[i] : value));
  const { clientWidth, clientHeight } = part("plot");
  const box = { left: 66, right: clientWidth - 16, top: 12, bottom: clientHeight - 36 };
  const across = ticks(TIMES);
  const up = ticks(curves.flatMap(({ finite, limit }) => [...shown(finite), ...shown(limit)]));
  const [x, y] = [scale(across, box.left, box.right), scale(up, box.bottom, box.top)];
  const line = (x1, y1, x2, y2, style) =>
    `<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" ${style}/>`;
  const rule = (value) => `stroke="var(--rule)" data-tick="${value}"`;
  const text = (at, anchor, content) => `<text ${at} text-anchor="${anchor}">${content}</text>`;
  const italic = (symbol) => `<tspan font-style="italic">${symbol}</tspan>`;
  const quantity = `${italic("θ")}²${italic("J")}`;
  const LABEL_HEIGHT = 16; // pixels; in a low plot, only every second or third tick has room
  const labelEvery = Math.ceil((LABEL_HEIGHT * (up.length - 1)) / (box.bottom - box.top));
  const marks = [
    ...across.flatMap((value) => [
      line(x(value), box.top, x(value), box.bottom, `class="across" ${rule(value)}`),
      text(`x="${x(value)}" y="${box.bottom + 16}"`, "middle", value),
    ]),
    ...up.map((value) => line(box.left, y(value), box.right, y(value), `class="up" ${rule(value)}`)),
    ...up
      .filter((_, i) => i % labelEvery === 0)
      .map((value) =>
        text(`x="${box.left - 6}" y="${y(value) + 5}"`, "end", tickLabel(value, up[0] >= 1e-3)),
      ),
    text(
      `x="${(box.left + box.right) / 2}" y="${box.bottom + 32}"`,
      "middle",
      `observation time ${italic("T")}`,
    ),
    text(
      `transform="translate(12 ${(box.top + box.bottom) / 2}) rotate(-90)"`,
      "middle",
      perTime ? `${quantity} per unit time` : `information ${quantity}`,
    ),
    line(x(TIMES[t]), box.top, x(TIMES[t]), box.bottom, 'stroke="currentColor" opacity="0.6"'),
  ];
  for (const series of curves) {
    const { key, finite, limit, width = 2 } = series;
    const curve = (kind, values, style) => {
      const points = shown(values).map((value, i) => `${x(TIMES[i])},${y(value)}`).join(" ");
      return `<polyline class="${key} ${kind}" points="${points}" fill="none" ${style}/>`;
    };
    const centre = `cx="${x(TIMES[t])}" cy="${y(shown(finite)[t])}"`;
    marks.push(
      curve("limit", limit, pen({ key, width: 1, dashes: "5 4" })),
      curve("finite", finite, pen(series)),
      `<circle ${centre} r="${3 + width / 1.5}" fill="var(--${key})"/>`,
    );
  }
  part("plot").innerHTML = marks.join("");
}

function row(series, t) {
  const { key, name, bound, finite, limit } = series;
  const atLeast = bound ? "≥&nbsp;" : "";
  const cell = (value, sign) => `<td data-value="${value}">${sign}${short(value)}</td>`;
  const swatch = `<svg class="swatch"><line x2="100%" y1="50%" y2="50%" ${pen(series)}/></svg>`;
  return (
    `<tr class="${key}"><td>${swatch}${name}</td>` +
    `${cell(finite[t], atLeast)}${cell(limit[t], "")}${cell(finite[t] / limit[t], atLeast)}</tr>`
  );
}

// A lower bound can show that counting wins at this time, but never that it loses.
function verdict(curves, t) {
  const homodyne = curves.at(-1);
  const leader = (among, kind) => among.reduce((a, b) => (b[kind][t] > a[kind][t] ? b : a));
  const counters = curves.filter(({ bound }) => bound);
  const [now, later] = [leader(counters, "finite"), leader(counters, "limit")];
  const [gain, final] = [now.finite[t] / homodyne.finite[t], later.limit[t] / homodyne.limit[t]];
  const called = ({ name }) => name.toLowerCase();
  const least = `at least ${short(gain)} times the information of ${called(homodyne)}`;
  const present =
    gain >= 1
      ? `<b>${called(now)} wins</b>, with ${least}`
      : `${called(now)} has ${least}, which <b>does not settle</b> the winner`;
  const [winner, loser] = final >= 1 ? [later, homodyne] : [homodyne, later];
  const factor = short(Math.max(final, 1 / final));
  const future =
    factor === "1.00"
      ? `${called(winner)} and ${called(loser)} <b>tie</b>`
      : `<b>${called(winner)} wins</b>, with ${factor} times the information of ${called(loser)}`;
  return `At this <i>T</i>, ${present}.<br> At long times, ${future}.`;
}

function update() {
  const settings = {};
  for (const [name, { values }] of Object.entries(SLIDERS)) {
    settings[name] = values[part(name).valueAsNumber];
    part(`${name}-value`).value = settings[name];
    part(name).setAttribute("aria-valuetext", settings[name]);
  }
  const [curves, t] = [curvesFor(settings), part("duration").valueAsNumber];
  part("rows").innerHTML = curves.map((curve) => row(curve, t)).join("");
  part("verdict").innerHTML = verdict(curves, t);
  plot(curves, t);
}

function reset() {
  for (const [name, { start, values }] of Object.entries(SLIDERS)) {
    part(name).max = values.length - 1;
    part(name).value = values.indexOf(start);
  }
  part("per-time").checked = true;
  update();
}

part("panel").addEventListener("input", update);
part("reset").addEventListener("click", reset);
reset();
new ResizeObserver(update).observe(part("plot"));
addEventListener("pageshow", update); // the Back button restores the sliders without an event

(() => {
  const part = (name) => document.getElementById(`explorer-${name}`);
  const data = JSON.parse(part("data").textContent);
  const series = [
    { key: "quantum_limit", label: "Quantum limit", colour: "#B5B5B5", width: 6 },
    { key: "counting", label: "Counting (at least)", colour: "#D55E00", width: 2 },
    { key: "homodyne", label: "Homodyne", colour: "#0072B2", width: 2 },
  ];
  const short = (x) => (x < 1e-3 ? x.toExponential(2) : x < 1e3 ? x.toPrecision(3) : x.toFixed(0));

  function scale(low, high, from, to) {
    return (value) => from + ((Math.log10(value) - low) / (high - low)) * (to - from);
  }

  function power(exponent) {
    return `10<tspan dy="-6" font-size="10">${String(exponent).replace("-", "−")}</tspan>`;
  }

  function plot(c, t) {
    const width = part("plot").clientWidth;
    const box = { left: 62, right: width - 20, top: 12, bottom: 290 };
    const low = Math.floor(Math.log10(data.homodyne[c][0]));
    const high = Math.ceil(Math.log10(data.quantum_limit[c].at(-1)));
    const times = data.durations;
    const [first, last] = [times[0], times.at(-1)].map((time) => Math.round(Math.log10(time)));
    const x = scale(first, last, box.left, box.right);
    const y = scale(low, high, box.bottom, box.top);
    const line = (x1, y1, x2, y2, colour) =>
      `<line x1="${x1}" y1="${y1}" x2="${x2}" y2="${y2}" stroke="${colour}"/>`;
    const text = (at, anchor, content) => `<text ${at} text-anchor="${anchor}">${content}</text>`;
    const marks = [];
    for (let k = first; k <= last; k++) {
      marks.push(line(x(10 ** k), box.top, x(10 ** k), box.bottom, "#e4e4e4"));
      marks.push(text(`x="${x(10 ** k)}" y="${box.bottom + 20}"`, "middle", 10 ** k));
    }
    for (let k = low; k <= high; k++) {
      marks.push(line(box.left, y(10 ** k), box.right, y(10 ** k), "#e4e4e4"));
      marks.push(text(`x="${box.left - 6}" y="${y(10 ** k) + 5}"`, "end", power(k)));
    }
    marks.push(text(`x="${(box.left + box.right) / 2}" y="332"`, "middle", "observation time T"));
    marks.push(text('transform="translate(16 150) rotate(-90)"', "middle", "information θ²J"));
    marks.push(line(x(times[t]), box.top, x(times[t]), box.bottom, "#555"));
    for (const { key, colour, width: stroke } of series) {
      const curve = (values, style) => {
        const points = values.map((value, i) => `${x(times[i])},${y(value)}`).join(" ");
        return `<polyline points="${points}" fill="none" stroke="${colour}" ${style}/>`;
      };
      marks.push(curve(data[`${key}Limit`][c], 'stroke-dasharray="5 4"'));
      marks.push(curve(data[key][c], `stroke-width="${stroke}"`));
      const dot = `cx="${x(times[t])}" cy="${y(data[key][c][t])}" r="${3 + stroke / 1.5}"`;
      marks.push(`<circle ${dot} fill="${colour}"/>`);
    }
    part("plot").innerHTML = marks.join("");
  }

  function update() {
    const [c, t] = [part("snr").valueAsNumber, part("duration").valueAsNumber];
    const at = (key) => data[key][c][t];
    for (const [name, value] of [["snr", data.snrs[c]], ["duration", data.durations[t]]]) {
      part(`${name}-value`).value = value;
      part(name).setAttribute("aria-valuetext", value);
    }
    part("verdict").innerHTML =
      `Counting gives at least <b>${short(at("counting") / at("homodyne"))} times</b> the ` +
      `information of homodyne detection; at long times, ` +
      `${short(at("countingLimit") / at("homodyneLimit"))} times.`;
    part("rows").innerHTML = series
      .map(({ key, label, colour }) => {
        const cells = [at(key), at(`${key}Limit`), at(key) / at(`${key}Limit`)];
        const swatch = `<span style="color:${colour}">●</span>`;
        return `<tr><td>${swatch} ${label}</td><td>${cells.map(short).join("</td><td>")}</td></tr>`;
      })
      .join("");
    plot(c, t);
  }

  for (const [name, values, start] of [["snr", data.snrs, 0.1], ["duration", data.durations, 5]]) {
    part(name).max = values.length - 1;
    part(name).value = values.indexOf(start);
    part(name).addEventListener("input", update);
  }
  new ResizeObserver(update).observe(part("plot"));
  update();
})();

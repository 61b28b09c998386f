
// The page's three boards: the coast, the water against time, and the estimated fields.

const columnsFor = (panels) => (panels === 3 || panels > 4 ? 3 : Math.min(panels, 2));

function coastSheet(inSight, edges) {
  const [low, high] = extent([inSight(fullMesh.depth)]), flooded = high > 0, dryBelow = flooded ? -1e-5 * high : -Infinity;
  const scale = colourScale("water", [flooded ? Math.max(low, 0) : low, high], "Depth below datum", "m");
  const notes = {
    dry: low < dryBelow && "Above datum",
    open: fullMesh.open.length > 0 && "Open boundary",
    station: atlas.stations.some((s) => !s.holdout) && "Station",
    holdout: atlas.stations.some((s) => s.holdout) && "Held out",
  };
  return { layers: [{ title: "", values: fullMesh.depth, scale, dryBelow, edges, overview: true }], notes, columns: 1 };
}

function coastBoard(root) {
  let edges = true;
  const board = new Board(root, fullMesh, () => [coastSheet(board.inSight(1), edges)]);
  board.addControls(checkbox("Show the triangles", edges, (on) => ((edges = on), board.draw())), board.zoomButtons());
  return board;
}

// Each quantity gives a run's nodal values in a frame, with gaps where it is dry.
// Those with zeroWhenDry can be compared also where only one run is wet.
const quantities = {
  Level: { label: "Water level", unit: "m", ramp: "sequential", values: (frame) => nodal(frame.level) },
  Depth: {
    label: "Water depth", unit: "m", ramp: "water", zeroWhenDry: true,
    values(frame) {
      const sunk = nodal(frame.sunk);
      return nodal(frame.level).map((level, i) => Math.max(level + fieldMesh.depth[i] + sunk[i], 0));
    },
  },
  Speed: {
    label: "Speed", unit: "m/s", ramp: "magnitude", zeroWhenDry: true,
    flow: (frame) => [nodal(frame.u), nodal(frame.v)],
    values(frame) {
      const [u, v] = this.flow(frame);
      return u.map((x, i) => Math.sqrt(x * x + v[i] * v[i]));
    },
  },
  "Maximum level": { label: "Maximum water level", unit: "m", ramp: "sequential", still: true, values: (_, run) => nodal(run.peak) },
};

// Water works out what the time board shows. Errors are against the truth, or else the free run.
class Water {
  constructor() {
    this.reference = atlas.runs[0];
    this.others = atlas.runs.slice(1);
    this.shown = this.others.find((run) => run.label === atlas.leader) ?? this.others[0];
    this.quantity = quantities.Level;
    this.steady = false;
    this.steadyRanges = new Map();
    const third = atlas.times.indexOf(3 * 86400);
    this.index = third >= 0 && this.others.length > 0 ? third : this.highWater();
  }

  // highWater is the frame with the highest level.
  highWater() {
    const tops = this.reference.frames.map((frame) => (frame ? extent([nodal(frame.level)])[1] : -Infinity));
    return tops.indexOf(Math.max(...tops));
  }

  values(run, index) {
    return run.frames[index] || this.quantity.still ? this.quantity.values(run.frames[index], run) : null;
  }

  at(index, inSight = (values) => values) {
    const base = this.values(this.reference, index), others = this.others.map((run) => this.values(run, index));
    const { zeroWhenDry } = this.quantity;
    const minusBase = (x, i) => (zeroWhenDry && isNaN(x) !== isNaN(base[i]) ? (x || 0) - (base[i] || 0) : x - base[i]);
    const errors = others.map((values) => base && values && values.map(minusBase));
    const seen = (lists) => lists.filter(Boolean).map(inSight);
    return { base, others, errors, range: extent(seen([base, ...others])), size: usualSize(seen(errors)) };
  }

  // overAllTimes is a range for the values and a size for the errors that suit every frame.
  overAllTimes() {
    if (!this.steadyRanges.has(this.quantity)) {
      const all = atlas.times.map((_, index) => (({ range, size }) => ({ range, size }))(this.at(index)));
      const range = [Math.min(...all.map((a) => a.range[0])), Math.max(...all.map((a) => a.range[1]))];
      this.steadyRanges.set(this.quantity, { range, size: Math.max(...all.map((a) => a.size)) });
    }
    return this.steadyRanges.get(this.quantity);
  }

  sheets(inSight) {
    const { quantity, index, reference } = this, { label, unit, ramp } = quantity, now = this.at(index, inSight);
    const { range, size } = this.steady ? this.overAllTimes() : now;
    const when = quantity.still ? "over the whole run" : `at ${atlas.moments[index]}`;
    const title = (text, values) => (values ? text : `${text}: did not get this far`);
    const scale = colourScale(ramp, quantity.zeroWhenDry ? [0, range[1]] : range, label, unit);
    const layer = (run, values) => ({ title: title(run.label, values), values, scale, flow: values && quantity.flow?.(run.frames[index]) });
    const layers = [layer(reference, now.base)];
    if (this.shown) layers.push(layer(this.shown, now.others[this.others.indexOf(this.shown)]));
    const sheets = [{ heading: `${label} ${when}`, layers, notes: { dry: "Dry" }, columns: layers.length }];
    if (!this.shown) return sheets;

    const word = reference.name === "truth" ? "Error" : "Change";
    const errorScale = colourScale("diverging", [-size, size], word, unit);
    const errors = this.others.map((run, k) => ({
      title: title(`${run.label} minus ${reference.label.toLowerCase()}`, now.errors[k]), values: now.errors[k], scale: errorScale,
    }));
    const notes = { dry: quantity.zeroWhenDry ? "Dry in both" : "Dry in either" };
    return [...sheets, { heading: `${word} in ${label.toLowerCase()} ${when}`, layers: errors, notes, columns: Math.max(columnsFor(errors.length), 2) }];
  }
}

function timeBoard(root) {
  const water = new Water(), last = atlas.times.length - 1;
  const board = new Board(root, fieldMesh, () => water.sheets(board.inSight(water.shown ? 2 : 1)));
  const slider = element("input", { type: "range", id: "time", min: 0, max: last, value: water.index, ariaLabel: "Time" });
  const clock = element("output", {}, atlas.moments[water.index]);
  const set = (change) => {
    Object.assign(water, change);
    slider.value = water.index;
    slider.disabled = Boolean(water.quantity.still);
    slider.ariaValueText = clock.textContent = atlas.moments[water.index];
    board.draw();
  };
  slider.oninput = slider.onchange = () => set({ index: Number(slider.value) });

  let timer = 0;
  const play = element("button", { className: "play" }, "Play");
  play.onclick = () => {
    const pause = Math.min(Math.max(12000 / (last + 1), 100), 500);
    timer = timer ? clearInterval(timer) : setInterval(() => set({ index: (water.index + 1) % (last + 1) }), pause);
    play.textContent = timer ? "Pause" : "Play";
  };

  const days = atlas.times.flatMap((t, index) => (t > 0 && t % 86400 === 0 ? [element("button", { onclick: () => set({ index }) }, t / 86400)] : []));
  const jumps = days.length > 1 && days.length <= 10 ? element("span", { className: "buttons" }, "End of day\u00a0", ...days) : "";
  const runs = water.others.map((run) => run.label);
  board.addControls(
    choices(Object.keys(quantities), "Level", (name) => set({ quantity: quantities[name] })),
    runs.length > 1 ? choices(runs, water.shown.label, (name) => set({ shown: water.others[runs.indexOf(name)] })) : "",
    checkbox("Fix the colours", false, (steady) => set({ steady })),
    board.zoomButtons());
  board.addControls(play, slider, clock, jumps);
  return board;
}

// fieldSheets shows one method's estimate of a field beside the prior and the truth, then its change and deviation.
function fieldSheets(field, label) {
  const run = field.runs.find((r) => r.label === label) ?? field.runs[0], unit = field.unit || "dimensionless";
  const prior = nodal(field.prior), value = nodal(run.value), change = value.map((x, i) => x - prior[i]);
  const maps = [["Prior", prior], [`${run.label} estimate`, value]];
  if (field.truth) maps.push(["Truth", nodal(field.truth)]);
  const name = field.name.charAt(0).toUpperCase() + field.name.slice(1);
  const scale = colourScale("sequential", extent(maps.map(([, values]) => values)), name, unit);
  const single = (title, values, ramp, range, what) =>
    ({ layers: [{ title, values, scale: colourScale(ramp, range, what, unit) }], columns: 2, half: true });
  const size = Math.max(...extent([change]).map(Math.abs));
  const sheets = [
    { heading: name, layers: maps.map(([title, values]) => ({ title, values, scale })), columns: maps.length },
    single("Estimate minus prior", change, "diverging", [-size, size], "Change"),
  ];
  if (run.deviation) {
    const deviation = nodal(run.deviation);
    sheets.push(single("Standard deviation", deviation, "magnitude", [0, extent([deviation])[1]], "Deviation"));
  }
  return sheets;
}

function estimateBoard(root) {
  const labels = atlas.fields[0].runs.map((run) => run.label);
  let label = labels.includes(atlas.leader) ? atlas.leader : labels[0];
  const board = new Board(root, fieldMesh, () => atlas.fields.flatMap((field) => fieldSheets(field, label)));
  board.addControls(labels.length > 1 ? choices(labels, label, (name) => ((label = name), board.draw())) : "", board.zoomButtons());
  return board;
}

for (const root of document.querySelectorAll("[data-map]")) {
  ({ coast: coastBoard, time: timeBoard, estimates: estimateBoard })[root.dataset.map](root).draw();
}

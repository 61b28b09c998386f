
// What is drawn round and over a map: axes, stations and the colour key.

const fontFamily = 'system-ui, "Segoe UI", Helvetica, Arial, sans-serif';

// mapUnits says how to label coordinates.
const mapUnits = atlas.lonLat
  ? { size: 1, x: "Longitude (°E)", y: "Latitude (°N)", name: "°" }
  : Math.max(bounds.x[1] - bounds.x[0], bounds.y[1] - bounds.y[0]) >= 3000
    ? { size: 1000, x: "x (km)", y: "y (km)", name: " km" }
    : { size: 1, x: "x (m)", y: "y (m)", name: " m" };

function drawAxes(pen, view, title) {
  const { width, height } = view, { size } = mapUnits;
  Object.assign(pen, { font: `600 14px ${fontFamily}`, fillStyle: "#1c2530", strokeStyle: "#9aa5b1" });
  pen.fillText(title, 0, -8, width);
  Object.assign(pen, { font: `12px ${fontFamily}`, textAlign: "center" });
  pen.fillText(mapUnits.x, width / 2, height + 33);
  pen.rotate(-Math.PI / 2);
  pen.fillText(mapUnits.y, -height / 2, 12 - margin.left);
  pen.rotate(Math.PI / 2);
  pen.fillStyle = "#55616e";
  pen.beginPath();
  pen.rect(0, 0, width, height);
  for (const tick of ticks(view.x(0) / size, view.x(width) / size, Math.max(width / 62, 3))) {
    const px = view.px(tick.at * size);
    pen.moveTo(px, height);
    pen.lineTo(px, height + 4);
    if (px + pen.measureText(tick.label).width / 2 < width + margin.right) pen.fillText(tick.label, px, height + 17);
  }
  pen.textAlign = "right";
  for (const tick of ticks(view.y(height) / size, view.y(0) / size, Math.max(height / 42, 3))) {
    const py = view.py(tick.at * size);
    pen.moveTo(0, py);
    pen.lineTo(-4, py);
    pen.fillText(tick.label, -6, py + 4, 38);
  }
  pen.stroke();
}

// drawStations marks the stations: large and named on the overview, else small.
function drawStations(pen, view, named) {
  if (!named && atlas.stations.length > 100) return;
  const radius = !named ? 2 : atlas.stations.length > 100 ? 3 : 4.5;
  const places = atlas.stations
    .map((station) => ({ station, px: view.px(station.x), py: view.py(station.y) }))
    .filter(({ px, py }) => px > -9 && py > -9 && px < view.width + 9 && py < view.height + 9);
  Object.assign(pen, { strokeStyle: "#1c2530", lineWidth: named ? 1.4 : 0.8, lineJoin: "round" });
  for (const { station, px, py } of places) {
    const reach = 1.4 * radius;
    pen.beginPath();
    if (station.holdout) for (const [dx, dy] of [[reach, 0], [0, reach], [-reach, 0], [0, -reach]]) pen.lineTo(px + dx, py + dy);
    else pen.arc(px, py, radius, 0, 2 * Math.PI);
    pen.closePath();
    pen.fillStyle = station.holdout ? "#f0e442" : "#fff";
    pen.fill();
    pen.stroke();
  }
  if (named && places.length <= 100) nameStations(pen, view, places);
}

// nameStations puts each name on a side of its mark where it covers nothing, if there is one.
function nameStations(pen, view, places) {
  Object.assign(pen, { font: `12px ${fontFamily}`, textAlign: "left", fillStyle: "#1c2530", strokeStyle: "rgba(255, 255, 255, 0.85)", lineWidth: 3 });
  const taken = places.map(({ px, py }) => ({ x: px - 5, y: py - 5, w: 10, h: 10 }));
  const clear = (a) => a.x >= 0 && a.y >= 0 && a.x + a.w <= view.width && a.y + a.h <= view.height &&
    taken.every((b) => a.x >= b.x + b.w || b.x >= a.x + a.w || a.y >= b.y + b.h || b.y >= a.y + a.h);
  for (const { station, px, py } of places) {
    const w = pen.measureText(station.name).width, h = 13;
    const sides = [[9, -h / 2], [-9 - w, -h / 2], [-w / 2, -8 - h], [-w / 2, 8]];
    const box = sides.map(([dx, dy]) => ({ x: px + dx, y: py + dy, w, h })).find(clear);
    if (!box) continue;
    taken.push(box);
    pen.strokeText(station.name, box.x, box.y + 10.5);
    pen.fillText(station.name, box.x, box.y + 10.5);
  }
}

// element makes an element. Strings among its children stay text.
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// colourKey returns the parts of a key: the scale, its label, and a swatch for each note.
function colourKey(scale, notes = {}) {
  const bar = element("div", { className: "scale" }, element("i"));
  bar.firstChild.style.background = `linear-gradient(to right, ${scale.css})`;
  for (const tick of ticks(scale.low, scale.high, 7)) {
    const label = bar.appendChild(element("span", {}, tick.label));
    label.style.left = `${(100 * (tick.at - scale.low)) / (scale.high - scale.low)}%`;
  }
  const swatches = Object.entries(notes)
    .filter(([, text]) => text)
    .map(([kind, text]) => element("span", {}, element("i", { className: `swatch ${kind}` }), text));
  return [bar, element("span", {}, `${scale.label} (${scale.unit})`), ...swatches];
}

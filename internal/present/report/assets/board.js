
// A Board is a set of maps that zoom and pan together, under one toolbar.
// Its source returns sheets: each a heading, layers that share a colour scale, and notes for the key.
// A half sheet has one layer, and stands beside another.

const tip = document.body.appendChild(element("div", { className: "tip", hidden: true }));

class Board {
  constructor(root, mesh, source) {
    Object.assign(this, { root, mesh, source, camera: {}, views: new Map(), sheets: [] });
    this.toolbar = root.appendChild(element("div", { className: "toolbar" }));
    this.width = Math.max(root.clientWidth, 300);
    this.centre();
  }

  centre() {
    Object.assign(this.camera, { x: (bounds.x[0] + bounds.x[1]) / 2, y: (bounds.y[0] + bounds.y[1]) / 2, zoom: 1 });
  }

  addControls(...controls) {
    this.toolbar.append(element("div", { className: "controls" }, ...controls));
  }

  zoomButtons() {
    const title = "Or double-click a map, or scroll with Ctrl held. Drag to move.";
    const button = (text, ariaLabel, factor) => element("button", { title, ariaLabel, onclick: () => this.zoom(factor) }, text);
    return element("span", { className: "buttons zoom" }, button("+", "Zoom in", 2), button("−", "Zoom out", 0.5), button("Fit", "Fit", 0));
  }

  // zoom keeps the place (x, y) still.
  zoom(factor, x = this.camera.x, y = this.camera.y) {
    const camera = this.camera, zoom = Math.min(Math.max(camera.zoom * factor, 1), 4096), share = camera.zoom / zoom;
    Object.assign(camera, { x: x + (camera.x - x) * share, y: y + (camera.y - y) * share, zoom });
    if (zoom === 1) this.centre();
    this.root.classList.toggle("zoomed", zoom > 1);
    this.drawSoon();
  }

  view(columns) {
    if (!this.views.has(columns)) {
      const width = (this.width - 20 * (columns - 1)) / columns;
      this.views.set(columns, new View(this.mesh, this.camera, width, [540, 340, 270][columns - 1]));
    }
    return this.views.get(columns);
  }

  // inSight returns a function that keeps those of a list's values that are in or next to the view.
  inSight(columns) {
    if (this.camera.zoom === 1) return (values) => values;
    const view = this.view(this.width < 700 ? 1 : columns), seen = new Uint8Array(this.mesh.nodes);
    view.locate();
    for (const t of view.under) if (t >= 0) for (let k = 0; k < 3; k++) seen[this.mesh.cells[t + k]] = 1;
    return (values) => values.filter((_, node) => seen[node]);
  }

  drawSoon() {
    cancelAnimationFrame(this.pending);
    this.pending = requestAnimationFrame(() => this.draw());
  }

  // draw reuses the canvases that are there, so that a drag goes on through it.
  draw() {
    const wanted = this.source();
    for (const sheet of this.sheets.splice(wanted.length)) sheet.remove();
    wanted.forEach(({ heading, layers, notes, columns, half }, i) => {
      this.sheets[i] ??= this.root.appendChild(element("div", { className: "sheet" },
        element("h3"), element("div", { className: "panels" }), element("div", { className: "key" })));
      const [title, panels, key] = this.sheets[i].children;
      columns = this.width < 700 ? 1 : columns;
      this.sheets[i].classList.toggle("half", Boolean(half) && columns > 1);
      Object.assign(title, { textContent: heading ?? "", hidden: !heading });
      panels.style.gridTemplateColumns = `repeat(${half ? 1 : columns}, minmax(0, 1fr))`;
      while (panels.children.length > layers.length) panels.lastChild.remove();
      layers.forEach((layer, k) => {
        const canvas = panels.children[k] ?? panels.appendChild(this.newCanvas());
        Object.assign(canvas, { layer, view: this.view(columns), ariaLabel: `${layer.scale.label}: ${layer.title}` });
        canvas.view.paint(canvas, layer);
      });
      key.replaceChildren(...colourKey(layers[0].scale, notes));
    });
  }

  newCanvas() {
    const canvas = element("canvas", { role: "img" });
    let grabbed = null;
    const place = (event) => {
      const box = canvas.getBoundingClientRect(), ratio = canvas.width / sharpness / box.width, { view } = canvas;
      const px = (event.clientX - box.left) * ratio - margin.left, py = (event.clientY - box.top) * ratio - margin.top;
      return { px, py, x: view.x(px), y: view.y(py) };
    };
    canvas.onpointerdown = (event) => (grabbed = place(event));
    canvas.onpointerup = canvas.onpointerleave = () => {
      grabbed = null;
      tip.hidden = true;
    };
    canvas.onpointermove = (event) => {
      const at = place(event);
      if (!grabbed || this.camera.zoom === 1) return showTip(canvas, at, event);
      this.camera.x += grabbed.x - at.x;
      this.camera.y += grabbed.y - at.y;
      this.drawSoon();
    };
    canvas.ondblclick = (event) => this.zoom(event.shiftKey ? 0.5 : 2, place(event).x, place(event).y);
    canvas.onclick = (event) => {
      const station = stationAt(canvas.view, place(event));
      if (station >= 0 && canvas.layer.overview) reveal(`station-${station + 1}`);
    };
    canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.zoom(2 ** Math.min(Math.max(-event.deltaY / 60, -0.6), 0.6), place(event).x, place(event).y);
    }, { passive: false });
    return canvas;
  }
}

function stationAt(view, { px, py }) {
  return atlas.stations.findIndex((station) => Math.hypot(view.px(station.x) - px, view.py(station.y) - py) < 7);
}

// showTip tells the value and the place under the pointer, and the station if there is one.
function showTip({ view, layer, style }, at, event) {
  const pixel = view.pixelAt(at.px, at.py), station = atlas.stations[stationAt(view, at)], { scale } = layer;
  const lines = station ? [station.name] : [];
  if (pixel >= 0 && layer.values) {
    const value = view.valueAt(layer.values, pixel), step = 1 / view.scale / mapUnits.size;
    lines.push(isNaN(value) ? "Dry" : `${scale.label}: ${decimal(value, (scale.high - scale.low) / 200)} ${scale.unit}`);
    lines.push([at.x, at.y].map((x) => decimal(x / mapUnits.size, step) + mapUnits.name).join(", "));
  }
  style.cursor = station && layer.overview ? "pointer" : "";
  Object.assign(tip, { textContent: lines.join("\n"), hidden: lines.length === 0 });
  tip.style.left = `${Math.min(event.clientX + 14, innerWidth - tip.offsetWidth - 24)}px`;
  tip.style.top = `${event.clientY + 16}px`;
}

// choices is a row of buttons, of which one is pressed.
function choices(names, chosen, choose) {
  const row = element("span", { className: "buttons", role: "group" });
  const press = (name) => [...row.children].forEach((button) => (button.ariaPressed = button.textContent === name));
  const onclick = ({ target }) => {
    press(target.textContent);
    choose(target.textContent);
  };
  row.append(...names.map((name) => element("button", { onclick }, name)));
  press(chosen);
  return row;
}

function checkbox(text, checked, change) {
  return element("label", {}, element("input", { type: "checkbox", checked, onchange: ({ target }) => change(target.checked) }), " " + text);
}


// A View is a window on a mesh, shared by panels that show different values in it.
// It finds once which triangle lies under each pixel, so that painting new values is quick.

const margin = { left: 58, right: 10, top: 24, bottom: 38 };
const sharpness = 2; // canvas pixels for each of the page's, enough for print
const dryPixel = new Uint32Array(new Uint8Array([0xb9, 0xb1, 0xa3, 255]).buffer)[0];

const bounds = { x: extent([fullMesh.x]), y: extent([fullMesh.y]) };
const slenderness = (bounds.x[1] - bounds.x[0]) / (bounds.y[1] - bounds.y[0]);
// squeeze is the length on the page of a unit of x over that of a unit of y. It is
// true to the ground, but for a flume so narrow that it would show as a line.
const squeeze = atlas.lonLat
  ? Math.cos(((bounds.y[0] + bounds.y[1]) * Math.PI) / 360)
  : Math.min(Math.max(slenderness, 1 / 12), 12) / slenderness;

class View {
  // The camera holds a centre and a zoom, and may be shared.
  constructor(mesh, camera, width, tallest) {
    const across = (bounds.x[1] - bounds.x[0]) * squeeze, up = bounds.y[1] - bounds.y[0];
    this.mesh = mesh;
    this.camera = camera;
    this.width = Math.floor(width - margin.left - margin.right);
    this.height = Math.round(Math.min(Math.max((this.width * up) / across, 110), tallest));
    this.fit = Math.min((this.width - 14) / across, (this.height - 14) / up);
    this.density = Math.min(Math.max(devicePixelRatio, 1), 1.5);
    this.sheet = document.createElement("canvas");
    this.sheet.width = Math.round(this.width * this.density);
    this.sheet.height = Math.round(this.height * this.density);
    this.image = new ImageData(this.sheet.width, this.sheet.height);
    this.under = new Int32Array(this.sheet.width * this.sheet.height);
    this.weights = new Float32Array(2 * this.under.length);
  }

  get scale() { return this.fit * this.camera.zoom; }
  px(x) { return this.width / 2 + (x - this.camera.x) * squeeze * this.scale; }
  py(y) { return this.height / 2 - (y - this.camera.y) * this.scale; }
  x(px) { return this.camera.x + (px - this.width / 2) / (squeeze * this.scale); }
  y(py) { return this.camera.y - (py - this.height / 2) / this.scale; }

  // locate sets, for each pixel, its triangle and the weights of two of its corners.
  locate() {
    const key = [this.camera.x, this.camera.y, this.camera.zoom].join();
    if (key === this.located) return;
    this.located = key;
    const { cells } = this.mesh, { width, height } = this.sheet, { under, weights } = this;
    const xs = this.mesh.x.map((x) => this.px(x) * this.density - 0.5);
    const ys = this.mesh.y.map((y) => this.py(y) * this.density - 0.5);
    under.fill(-1);
    for (let t = 0; t < cells.length; t += 3) {
      const x0 = xs[cells[t]], y0 = ys[cells[t]];
      const x1 = xs[cells[t + 1]] - x0, y1 = ys[cells[t + 1]] - y0, x2 = xs[cells[t + 2]] - x0, y2 = ys[cells[t + 2]] - y0;
      const left = Math.max(Math.ceil(x0 + Math.min(0, x1, x2)), 0), right = Math.min(x0 + Math.max(0, x1, x2), width - 1);
      const top = Math.max(Math.ceil(y0 + Math.min(0, y1, y2)), 0), bottom = Math.min(y0 + Math.max(0, y1, y2), height - 1);
      const inverse = 1 / (x1 * y2 - x2 * y1);
      for (let j = top; j <= bottom; j++) {
        for (let i = left; i <= right; i++) {
          const b = ((i - x0) * y2 - (j - y0) * x2) * inverse, c = ((j - y0) * x1 - (i - x0) * y1) * inverse;
          if (b > -1e-6 && c > -1e-6 && b + c < 1 + 1e-6) {
            const pixel = j * width + i;
            under[pixel] = t;
            weights[2 * pixel] = b;
            weights[2 * pixel + 1] = c;
          }
        }
      }
    }
  }

  // valueAt interpolates within a pixel's triangle. A place nearer to dry corners than wet ones is dry.
  valueAt(values, pixel) {
    const t = this.under[pixel], cells = this.mesh.cells;
    const wb = this.weights[2 * pixel], wc = this.weights[2 * pixel + 1], wa = 1 - wb - wc;
    const a = values[cells[t]], b = values[cells[t + 1]], c = values[cells[t + 2]];
    const value = wa * a + wb * b + wc * c;
    if (!isNaN(value)) return value;
    const wet = (isNaN(a) ? 0 : wa) + (isNaN(b) ? 0 : wb) + (isNaN(c) ? 0 : wc);
    return wet < 0.5 ? NaN : (wa * (a || 0) + wb * (b || 0) + wc * (c || 0)) / wet;
  }

  // pixelAt returns the pixel at a place in the view, or -1 off the mesh.
  pixelAt(px, py) {
    const i = Math.floor(px * this.density), j = Math.floor(py * this.density), { width, height } = this.sheet;
    return i >= 0 && j >= 0 && i < width && j < height && this.under[j * width + i] >= 0 ? j * width + i : -1;
  }

  fill(pen, values, scale, dryBelow = -Infinity) {
    const pixels = new Uint32Array(this.image.data.buffer), { colours, low } = scale, rate = 256 / (scale.high - low);
    for (let pixel = 0; pixel < pixels.length; pixel++) {
      if (this.under[pixel] < 0) {
        pixels[pixel] = 0;
        continue;
      }
      const value = this.valueAt(values, pixel);
      pixels[pixel] = value >= dryBelow ? colours[Math.min(Math.max((value - low) * rate, 0), 255) | 0] : dryPixel;
    }
    this.sheet.getContext("2d").putImageData(this.image, 0, 0);
    pen.drawImage(this.sheet, 0, 0, this.width, this.height);
  }

  // edges draws the triangles that are in sight and large enough to make out.
  edges(pen) {
    const { cells } = this.mesh, xs = this.mesh.x.map((x) => this.px(x)), ys = this.mesh.y.map((y) => this.py(y));
    pen.strokeStyle = "rgba(16, 30, 46, 0.3)";
    pen.lineWidth = 0.5;
    for (let t = 0; t < cells.length; t += 3) {
      const a = cells[t], b = cells[t + 1], c = cells[t + 2];
      const left = Math.min(xs[a], xs[b], xs[c]), right = Math.max(xs[a], xs[b], xs[c]);
      const top = Math.min(ys[a], ys[b], ys[c]), bottom = Math.max(ys[a], ys[b], ys[c]);
      if (right < 0 || bottom < 0 || left > this.width || top > this.height) continue;
      if (cells.length > 90000 && right - left + bottom - top < 12) continue;
      pen.beginPath();
      pen.moveTo(xs[a], ys[a]);
      pen.lineTo(xs[b], ys[b]);
      pen.lineTo(xs[c], ys[c]);
      pen.closePath();
      pen.stroke();
    }
  }

  outline(pen, pairs, colour, width) {
    pen.beginPath();
    for (let i = 0; i < pairs.length; i++) {
      pen[i % 2 ? "lineTo" : "moveTo"](this.px(fullMesh.x[pairs[i]]), this.py(fullMesh.y[pairs[i]]));
    }
    Object.assign(pen, { strokeStyle: colour, lineWidth: width, lineCap: "round" });
    pen.stroke();
  }

  // arrows draws the flow on a grid. The longest is for the speed at the top of the scale.
  arrows(pen, [us, vs], scale) {
    const gap = 22;
    pen.beginPath();
    for (let py = gap / 2; py < this.height; py += gap) {
      for (let px = gap / 2; px < this.width; px += gap) {
        const pixel = this.pixelAt(px, py);
        if (pixel < 0) continue;
        const u = this.valueAt(us, pixel), v = this.valueAt(vs, pixel), speed = Math.hypot(u, v);
        if (!(speed > 0.01 * scale.high)) continue;
        const half = (0.42 * gap * Math.sqrt(Math.min(speed / scale.high, 1))) / speed, dx = u * half, dy = -v * half;
        pen.moveTo(px - dx, py - dy);
        pen.lineTo(px + dx, py + dy);
        pen.moveTo(px + 0.35 * (dx - dy), py + 0.35 * (dy + dx));
        pen.lineTo(px + dx, py + dy);
        pen.lineTo(px + 0.35 * (dx + dy), py + 0.35 * (dy - dx));
      }
    }
    for (const [strokeStyle, lineWidth] of [["rgba(255, 255, 255, 0.7)", 2.4], ["#1c2530", 0.9]]) {
      Object.assign(pen, { strokeStyle, lineWidth }).stroke();
    }
  }

  // paint draws a layer: a title, nodal values, their scale, and whether to add a flow or the mesh.
  paint(canvas, layer) {
    this.locate();
    canvas.width = sharpness * (this.width + margin.left + margin.right);
    canvas.height = sharpness * (this.height + margin.top + margin.bottom);
    const pen = canvas.getContext("2d");
    pen.scale(sharpness, sharpness);
    pen.translate(margin.left, margin.top);
    drawAxes(pen, this, layer.title);
    pen.beginPath();
    pen.rect(0, 0, this.width, this.height);
    pen.clip();
    Object.assign(pen, { fillStyle: "#eaecef" }).fill(); // what lies off the mesh
    if (layer.values) this.fill(pen, layer.values, layer.scale, layer.dryBelow);
    if (layer.edges) this.edges(pen);
    this.outline(pen, fullMesh.walls, "#1c2530", 0.9);
    if (layer.overview) this.outline(pen, fullMesh.open, "#d55e00", 3.5);
    else this.outline(pen, fullMesh.open, "#7d8994", 0.9);
    if (layer.flow) this.arrows(pen, layer.flow, layer.scale);
    drawStations(pen, this, layer.overview);
  }
}

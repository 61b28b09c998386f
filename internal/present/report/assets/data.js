
// The maps' data, and the colour scales for them.

const atlas = JSON.parse(document.getElementById("atlas").textContent);

// unpack is the inverse of the program's pack. A list with no data is n times its one value.
function unpack(packed, n = 0) {
  if (!packed.data) return new Float64Array(n).fill(packed.low);
  const bytes = atob(packed.data), values = new Float64Array(bytes.length);
  let count = 0, code = 0, word = 0, shift = 0;
  for (let i = 0; i < bytes.length; i++) {
    const byte = bytes.charCodeAt(i);
    word |= (byte & 127) << shift;
    shift += 7;
    if (byte < 128) {
      code += (word >>> 1) ^ -(word & 1);
      values[count++] = code ? packed.low + (code - 1) * packed.step : NaN;
      word = shift = 0;
    }
  }
  return values.subarray(0, count);
}

function unpackMesh(packed) {
  const mesh = { nodes: packed.nodes };
  for (const name of ["x", "y", "depth"]) mesh[name] = unpack(packed[name], packed.nodes);
  for (const name of ["cells", "walls", "open"]) mesh[name] = new Int32Array(unpack(packed[name]));
  return mesh;
}

const fullMesh = unpackMesh(atlas.mesh);
const fieldMesh = atlas.coarse ? unpackMesh(atlas.coarse) : fullMesh;
const nodal = (packed) => unpack(packed, fieldMesh.nodes);

// extent is the least and the greatest value in the lists, ignoring gaps.
function extent(lists) {
  let low = Infinity, high = -Infinity;
  for (const list of lists) {
    for (const x of list) {
      if (x < low) low = x;
      if (x > high) high = x;
    }
  }
  return [low, high];
}

// usualSize is a size that few values exceed, so that one wild node does not wash out a map.
function usualSize(lists) {
  const sizes = [];
  for (const list of lists) {
    const step = Math.ceil(list.length / 4000);
    for (let i = 0; i < list.length; i += step) if (!isNaN(list[i])) sizes.push(Math.abs(list[i]));
  }
  return new Float64Array(sizes).sort()[Math.floor(0.995 * sizes.length)] || 0;
}

// colourScale has 256 colours from low to high, as canvas pixels.
function colourScale(rampName, [low, high], label, unit) {
  if (!(low <= high)) low = high = 0;
  const least = Math.max(1e-4, 1e-4 * Math.abs(high));
  if (high - low < least) {
    if (low !== 0 || rampName === "diverging") low -= least / 2;
    high = low + least;
  }
  const ramp = atlas.ramps[rampName], bytes = new Uint8ClampedArray(4 * 256).fill(255);
  for (let i = 0; i < 256; i++) {
    const at = (i / 255) * (ramp.length - 1), k = Math.min(Math.floor(at), ramp.length - 2);
    [16, 8, 0].forEach((shift, channel) => {
      const a = (ramp[k] >> shift) & 255, b = (ramp[k + 1] >> shift) & 255;
      bytes[4 * i + channel] = a + (b - a) * (at - k);
    });
  }
  const css = ramp.map((colour) => "#" + colour.toString(16).padStart(6, "0")).join();
  return { low, high, label, unit, css, colours: new Uint32Array(bytes.buffer) };
}

// ticks returns round numbers between low and high, about n of them, with labels.
function ticks(low, high, n) {
  const rough = (high - low) / n, power = 10 ** Math.floor(Math.log10(rough));
  const step = power * ([1, 2, 5].find((m) => m * power >= rough * 0.999) || 10), list = [];
  for (let i = Math.ceil(low / step - 1e-6); i * step <= high + 1e-6 * step; i++) {
    list.push({ at: i * step, label: i ? decimal(i * step, step) : "0" });
  }
  return list;
}

// decimal writes x finely enough to show a change of step.
function decimal(x, step) {
  const places = Math.min(Math.max(-Math.floor(Math.log10(step) + 1e-9), 0), 12);
  return x.toFixed(places).replace("-", "−");
}

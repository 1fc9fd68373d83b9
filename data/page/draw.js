// Draws coloured triangles on a canvas, pixel by pixel with a depth buffer, so it needs no WebGL.

// Blue through green to yellow, growing steadily lighter.
const STOPS = [[48, 18, 100], [52, 90, 160], [32, 148, 144], [100, 198, 96], [250, 230, 50]];
const NO_VALUE = [190, 190, 190];
const PALETTE = Array.from({length: 256}, (_, level) => {
  const at = level / 256 * (STOPS.length - 1);
  const k = Math.floor(at);
  return STOPS[k].map((low, c) => low + (at - k) * (STOPS[k + 1][c] - low));
});

function colourOf(share) {
  return Number.isNaN(share) ? NO_VALUE : PALETTE[Math.max(0, Math.min(255, Math.floor(256 * share)))];
}

class Raster {
  constructor(canvas) {
    this.context = canvas.getContext("2d");
    this.image = this.context.createImageData(canvas.width, canvas.height);
    this.image.data.fill(255);
    this.depth = new Float32Array(canvas.width * canvas.height).fill(-Infinity);
  }

  // A corner is [x, y, depth, share of the colour scale], in pixels.
  triangle(a, b, c, hasEdges) {
    const {width, height, data} = this.image;
    const u = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
    const v = [c[0] - a[0], c[1] - a[1], c[2] - a[2]];
    const area = u[0] * v[1] - u[1] * v[0];
    if (area === 0)
      return;
    const facing = Math.abs(area) / Math.hypot(u[1] * v[2] - u[2] * v[1], u[2] * v[0] - u[0] * v[2], area);
    const light = 0.55 + 0.45 * facing;
    const altitude = (p, q) => Math.abs(area) / Math.hypot(p[0] - q[0], p[1] - q[1]);
    const ha = altitude(b, c), hb = altitude(a, c), hc = altitude(a, b);
    const left = Math.max(0, Math.ceil(Math.min(a[0], b[0], c[0])));
    const right = Math.min(width - 1, Math.max(a[0], b[0], c[0]));
    const bottom = Math.min(height - 1, Math.max(a[1], b[1], c[1]));
    for (let y = Math.max(0, Math.ceil(Math.min(a[1], b[1], c[1]))); y <= bottom; y++)
      for (let x = left; x <= right; x++) {
        const wb = ((x - a[0]) * v[1] - (y - a[1]) * v[0]) / area;
        const wc = ((y - a[1]) * u[0] - (x - a[0]) * u[1]) / area;
        const wa = 1 - wb - wc;
        const depth = a[2] + wb * u[2] + wc * v[2];
        const pixel = y * width + x;
        if (Math.min(wa, wb, wc) < -1e-9 || depth < this.depth[pixel])
          continue;
        this.depth[pixel] = depth;
        const colour = colourOf(wa * a[3] + wb * b[3] + wc * c[3]);
        const isEdge = hasEdges && Math.min(wa * ha, wb * hb, wc * hc) < 0.5;
        for (let k = 0; k < 3; k++)
          data[4 * pixel + k] = colour[k] * (isEdge ? 0.55 * light : light);
      }
  }

  show() {
    this.context.putImageData(this.image, 0, 0);
  }
}

// The rows of a rotation are the screen's right, up and outward directions.
function turned(rows, first, second, angle) {
  const mixed = (a, b) => rows[first].map((p, j) => a * p + b * rows[second][j]);
  const result = rows.slice();
  result[first] = mixed(Math.cos(angle), Math.sin(angle));
  result[second] = mixed(-Math.sin(angle), Math.cos(angle));
  return result;
}

function drawAxes(context, rows, count) {
  const origin = [40, context.canvas.height - 40];
  context.font = "13px sans-serif";
  context.beginPath();
  for (let j = 0; j < count; j++) {
    context.moveTo(...origin);
    context.lineTo(origin[0] + 24 * rows[0][j], origin[1] - 24 * rows[1][j]);
    context.fillText("xyz"[j], origin[0] + 32 * rows[0][j] - 3, origin[1] - 32 * rows[1][j] + 4);
  }
  context.stroke();
}

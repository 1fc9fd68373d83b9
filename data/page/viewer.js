// Shows `scene` and its frames, as verify/page/scene.c writes them, and obeys the controls.
const element = id => document.getElementById(id);
const picture = element("picture");

function decode(line) {
  const [low, high, digits] = line.split(" ");
  const step = (high - low) / 4094;
  return Float64Array.from({length: digits.length / 2}, (_, k) => {
    const level = 64 * (digits.charCodeAt(2 * k) - 63) + digits.charCodeAt(2 * k + 1) - 63;
    return level === 4095 ? NaN : Number(low) + step * level;
  });
}

// frames[k].values[field][component][node]
function readFrames() {
  const lines = element("frames").textContent.split("\n").slice(0, -1).reverse();
  const read = [];
  while (lines.length > 0) {
    const time = Number(lines.pop());
    const values = scene.fields.map(f => Array.from({length: f.components}, () => decode(lines.pop())));
    read.push({time, values});
  }
  return read;
}
const shots = readFrames();

// A choice of colour is a field's name and a component, or -1 for a vector's length.
function listColours() {
  const choices = new Map();
  for (const {name, unit, components} of scene.fields)
    for (let j = components > 1 ? -1 : 0; j < components; j++) {
      const label = name.replaceAll("_", " ") + (components > 1 && j >= 0 ? " " + "xyz"[j] : "");
      choices.set(label, {label, name, unit, component: j});
    }
  return [...choices.values()];
}
const colours = listColours();

// Undefined where the part lacks the field.
function valuesOf(colour, part, shot) {
  const values = shot.values[scene.fields.findIndex(f => f.part === part && f.name === colour.name)];
  if (!values || colour.component >= 0)
    return values && values[colour.component];
  return values[0].map((x, k) => Math.hypot(x, values[1][k], values[2] ? values[2][k] : 0));
}

function widen(range, value) {
  if (!Number.isNaN(value)) {
    range[0] = Math.min(range[0], value);
    range[1] = Math.max(range[1], value);
  }
}

// Over all frames, so that a colour means one value throughout.
function rangeOf(colour) {
  if (!colour.range) {
    colour.range = [Infinity, -Infinity];
    for (const shot of shots)
      scene.parts.forEach((_, p) => valuesOf(colour, p, shot)?.forEach(v => widen(colour.range, v)));
  }
  return colour.range;
}

const motionOf = part => scene.fields.findIndex(f => f.part === part && f.name.includes("displacement"));

function positions(part, shot, scale) {
  const motion = shot.values[motionOf(part)] || [];
  return scene.parts[part].points.map((x, k) => x + scale * (motion[k % 3]?.[Math.floor(k / 3)] ?? 0));
}

// Faces the cut, with the longest axis across the screen, and fits the given and the last shape.
function firstCamera() {
  const box = [0, 1, 2].map(() => [Infinity, -Infinity]);
  for (const scale of [0, 1])
    scene.parts.forEach((_, p) => positions(p, shots.at(-1), scale).forEach((x, k) => widen(box[k % 3], x)));
  const size = box.map(([low, high]) => high - low);
  const out = scene.dimension === 2 ? 2 : scene.cutAxis;
  let rows = [1, 2, 0].map(k => [0, 1, 2].map(j => Number(j === (out + k) % 3)));
  if (scene.dimension === 3) {
    const isUpright = size[(out + 2) % 3] > size[(out + 1) % 3];
    rows = turned(turned(turned(rows, 0, 1, isUpright ? Math.PI / 2 : 0), 0, 2, 0.45), 1, 2, -0.35);
  }
  const extent = row => row.reduce((sum, r, j) => sum + Math.abs(r) * size[j], 0);
  const zoom = 0.92 * Math.min(picture.width / extent(rows[0]), picture.height / extent(rows[1]));
  return {rows, zoom, centre: box.map(([low, high]) => (low + high) / 2), shift: [0, 0]};
}
const camera = firstCamera();

function drawPart(raster, part, shot, colour) {
  const [low, high] = rangeOf(colour);
  const x = positions(part, shot, Number(element("scale").value));
  const values = valuesOf(colour, part, shot);
  const corners = Array.from({length: x.length / 3}, (_, k) => {
    const [right, up, out] = camera.rows.map(
        row => camera.zoom * row.reduce((sum, r, j) => sum + r * (x[3 * k + j] - camera.centre[j]), 0));
    return [picture.width / 2 + camera.shift[0] + right, picture.height / 2 + camera.shift[1] - up, out,
            values ? (values[k] - low) / (high - low || 1) : NaN];
  });
  const view = scene.parts[part].views[Number(element("cut").checked)];
  const hasEdges = element("edges").checked;
  for (let k = 0; k < view.length; k += 3)
    raster.triangle(corners[view[k]], corners[view[k + 1]], corners[view[k + 2]], hasEdges);
}

function draw() {
  const shot = shots[element("frame").value];
  const colour = colours[element("field").selectedIndex];
  const raster = new Raster(picture);
  scene.parts.forEach((_, part) => drawPart(raster, part, shot, colour));
  raster.show();
  drawAxes(raster.context, camera.rows, scene.dimension);
  const [low, high] = rangeOf(colour).map(v => Number.isFinite(v) ? v.toPrecision(3) : "none");
  element("low").textContent = low;
  element("high").textContent = high + " " + colour.unit;
  element("time").textContent = "t = " + shot.time + " s";
}

function drag(dx, dy, moves) {
  if (moves || scene.dimension === 2)
    camera.shift = [camera.shift[0] + dx, camera.shift[1] + dy];
  else
    camera.rows = turned(turned(camera.rows, 0, 2, dx / 150), 1, 2, -dy / 150);
  draw();
}

function listen() {
  let timer = 0;
  document.addEventListener("input", draw);
  picture.onpointerdown = event => picture.setPointerCapture(event.pointerId);
  picture.onpointermove = event => event.buttons && drag(event.movementX, event.movementY, event.shiftKey);
  picture.onkeydown = event => {
    const step = {ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20]}[event.key];
    if (step) {
      event.preventDefault();
      drag(...step, event.shiftKey);
    }
  };
  picture.onwheel = event => {
    event.preventDefault();
    camera.zoom *= event.deltaY < 0 ? 1.15 : 1 / 1.15;
    draw();
  };
  const advance = () => {
    element("frame").value = (Number(element("frame").value) + 1) % shots.length;
    draw();
  };
  element("play").onclick = () => {
    timer = timer ? clearInterval(timer) : setInterval(advance, 100);
    element("play").textContent = timer ? "stop" : "play";
  };
}

function setControls() {
  const bar = element("bar").getContext("2d");
  for (let x = 0; x < bar.canvas.width; x++) {
    bar.fillStyle = "rgb(" + colourOf(x / bar.canvas.width) + ")";
    bar.fillRect(x, 0, 1, bar.canvas.height);
  }
  for (const colour of colours)
    element("field").add(new Option(colour.label));
  const moves = scene.parts.some((_, part) => motionOf(part) >= 0);
  element("frame").max = shots.length - 1;
  element("frame").value = shots.length - 1;
  element("time-control").hidden = shots.length < 2;
  element("scale-control").hidden = !moves;
  element("cut-control").hidden = scene.dimension === 2;
  // A flow is at rest on its walls, and a lumen lies within them: there is nothing to see outside.
  element("cut").checked = scene.dimension === 3 && (scene.parts.length > 1 || colours[0].name === "velocity");
  element("edges").checked = scene.parts.every(part => part.views[0].length < 3 * 8000);
}

setControls();
listen();
draw();

// The frame, north, the scale and the caption, as still.py draws them. Here y runs down the screen.

const [INK, GREY, PALE] = ["#222222", "#8A8A8A", "#D9D9D9"];
const written = (number, maximumFractionDigits = 10) =>
  (number + 0).toLocaleString("en-GB", { maximumFractionDigits });
const bearing = angle => `${String(Math.round(angle) % 360).padStart(3, "0")}°`;
const middleOf = ({ frame: [low, high] }) => low.map((each, axis) => (each + high[axis]) / 2);

function trace(pen, points) {
  pen.beginPath();
  points.forEach(point => pen.lineTo(...point));
}

function write(pen, text, [x, y], font, fillStyle = INK) {
  Object.assign(pen, { font: `${font} sans-serif`, fillStyle });
  Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
  pen.fillText(text, x, y);
}

// The grid goes behind the shapes, and the coordinates in front of them.
function drawFrame(behind, pen, scene, pose, [width, height], pixel) {
  const [right, up, towards] = axesOf(pose);
  const seen = place => {
    const from = place.map((each, axis) => (each - pose.centre[axis]) / pixel);
    return [width / 2 + dot(from, right), height / 2 - dot(from, up)];
  };
  const moved = (place, axis, to) => place.map((each, k) => (k === axis ? to : each));
  const corner = end => towards.map((each, axis) => scene.frame[each >= 0 ? end : 1 - end][axis]);
  const [far, near, middle] = [corner(0), corner(1), seen(middleOf(scene))];
  const taken = [[[70, height - 16], [66, 14]], [[46, 46], [40, 40]]]; // The scale and the compass.
  behind.strokeStyle = PALE;
  scene.ticks.forEach((ticks, axis) => {
    const others = [0, 1, 2].filter(other => other !== axis);
    for (const place of [far[axis], near[axis], ...ticks.map(([at]) => at)]) {
      const start = moved(far, axis, place);
      const [one, other] = others.map(k => moved(start, k, near[k]));
      trace(behind, [one, start, other].map(seen));
      behind.stroke();
    }
    const rank = edge => (axis === 2 ? seen(edge)[0] : -seen(edge)[1]);
    const [edge] = others.map(k => moved(far, k, near[k])).sort((a, b) => rank(a) - rank(b));
    const length = Math.hypot(right[axis], up[axis]);
    if (length < 0.2) return; // It is seen end on.
    const square = [up[axis] / length, right[axis] / length];
    const sign = dot(square, seen(edge).map((each, k) => each - middle[k])) > 0 ? 1 : -1;
    for (const [place, label] of ticks) {
      const half = [3.4 * label.length + 2, 7];
      const gap = sign * (dot(square.map(Math.abs), half) + 3);
      const spot = seen(moved(edge, axis, place)).map((each, k) => each + gap * square[k]);
      const clear = ([at, size]) => [0, 1].some(k => Math.abs(spot[k] - at[k]) > half[k] + size[k]);
      const within = [width, height].every((end, k) => spot[k] > half[k] && spot[k] + half[k] < end);
      if (!within || !taken.every(clear)) continue;
      taken.push([spot, half]);
      write(pen, label, spot, "11px", "#555555");
    }
  });
}

function drawNorth(pen, { azimuth, dip }) {
  const [s, c] = sineAndCosine(azimuth);
  const flat = Math.max(Math.abs(Math.sin(dip * RADIANS)), 0.4) * (dip > 0 ? -1 : 1);
  const seen = ([east, north]) =>
    [46 + 26 * (east * c - north * s), 46 - 26 * flat * (east * s + north * c)];
  pen.beginPath();
  pen.ellipse(46, 46, 26, 26 * Math.abs(flat), 0, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: "white", strokeStyle: GREY });
  pen.fill();
  pen.stroke();
  trace(pen, [[0, 1], [0.4, -0.75], [0, -0.35], [-0.4, -0.75]].map(seen));
  pen.fillStyle = INK;
  pen.fill();
  write(pen, "N", seen([0, 1 + 10 / (26 * Math.hypot(s, flat * c))]), "bold 13px");
}

function drawScale(pen, height, pixel, unit) {
  const power = 10 ** Math.floor(Math.log10(120 * pixel));
  const length = power * [5, 2, 1].find(step => (step * power) / pixel <= 120.001);
  const wide = length / pixel;
  Object.assign(pen, { fillStyle: "white", strokeStyle: INK });
  pen.fillRect(12, height - 13, wide, 5);
  pen.strokeRect(12, height - 13, wide, 5);
  write(pen, `${written(length)} ${unit}`, [12 + wide / 2, height - 23], "12px");
  pen.fillRect(12, height - 13, wide / 2, 5);
}

// The hole that passes within a few pixels of a spot, measured from the middle of the picture.
function holeAt(scene, pose, [x, y], pixel) {
  const [[right, up], { normal, low, high }] = [axesOf(pose), slabOf(pose)];
  const [across, above] = [dot(pose.centre, right) + x * pixel, dot(pose.centre, up) - y * pixel];
  const along = (all, at, way) => all[at] * way[0] + all[at + 1] * way[1] + all[at + 2] * way[2];
  let [nearest, found] = [6 * pixel, ""];
  for (const { entry, starts, ends, holes, owners } of scene.sticks) {
    for (let at = 0; owners && !pose.hidden.includes(entry) && at < starts.length; at += 3) {
      const [u, v] = [along(starts, at, right) - across, along(starts, at, up) - above];
      const [du, dv] = [along(ends, at, right) - across - u, along(ends, at, up) - above - v];
      const share = Math.min(Math.max(-(u * du + v * dv) / (du * du + dv * dv) || 0, 0), 1);
      const distance = Math.hypot(u + share * du, v + share * dv);
      if (distance >= nearest) continue;
      const place = [0, 1, 2].map(k => starts[at + k] + share * (ends[at + k] - starts[at + k]));
      if (dot(place, normal) < low || dot(place, normal) > high) continue;
      const [east, north, elevation] = place.map((each, k) => written(each + scene.origin[k], 0));
      [nearest, found] = [distance, `${holes[owners[at / 3]]}: ${east} E, ${north} N, ${elevation}`];
    }
  }
  return found;
}

function whereSliced(scene, { plane, offset }) {
  const [normal, middle] = [normalOf(plane), middleOf(scene)];
  const along = offset - dot(middle, normal);
  const [x, y, z] = middle.map((each, k) => written(scene.origin[k] + each + along * normal[k], 1));
  const square = normal.findIndex(each => Math.abs(each) > 1 - 1e-9);
  const attitude = `striking ${bearing(plane[0])} and dipping ${Math.abs(plane[1]).toFixed(0)}°`;
  const places = [`at ${x} E`, `at ${y} N`, `at elevation ${z}`];
  return places[square] ?? `${attitude} through ${x} E, ${y} N, ${z}`;
}

function captionOf(scene, pose) {
  const tilt = `${Math.abs(pose.dip).toFixed(0)}° ${pose.dip > 0 ? "up" : "down"}`;
  const words = [`Looking towards ${bearing(pose.azimuth)}, ${tilt}.`];
  if (pose.cutoff !== null) {
    words.push(`${scene.cut} with ${scene.scale.label} of ${written(pose.cutoff)} or more.`);
  }
  if (pose.plane) {
    const thick = pose.thickness ? `, ${pose.thickness} ${scene.length_unit} thick` : "";
    words.push(`Slice ${whereSliced(scene, pose)}${thick}.`);
  }
  const names = scene.entries.filter((_, n) => pose.hidden.includes(n)).map(([label]) => label);
  const more = names.length > 5 ? " and more" : "";
  if (names.length) words.push(`Hidden: ${names.slice(0, 5).join(", ")}${more}.`);
  return words.join(" ");
}

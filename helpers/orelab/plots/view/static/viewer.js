// The live view: its controls change a pose, and each pose is drawn. Names go in as text only.

const ARRAYS = { float32: Float32Array, uint32: Uint32Array, uint8: Uint8Array };
const FINE = 2; // As in raster.py: finer pixels smooth the edges.
const NO_WEBGL = "This is a still picture, because this browser cannot draw in 3D (WebGL 2).";
const LOST = "This is a still picture, because the browser has too many 3D views open.";
const HINT = "Drag to turn. Drag with Shift or two fingers to move. Click, then scroll to zoom.";
const SLICES = { "East–west": [90, -90], "North–south": [0, -90], Level: [0, 0] };
const LOOKS = { Plan: [0, -90], North: [0, 0], East: [90, 0], South: [180, 0], West: [270, 0] };

// The reverse of `packed` in browser.py.
async function unpacked(bytes) {
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  const whole = new Uint8Array(await new Response(stream).arrayBuffer());
  const end = whole.indexOf(10);
  return JSON.parse(new TextDecoder().decode(whole.subarray(0, end)), (_, value) => {
    if (!value?.array) return value;
    const { array, start, rows, row } = value;
    const own = new Uint8Array(rows * row);
    for (let byte = 0, from = end + 1 + start; byte < row; byte++) {
      for (let to = byte; to < own.length; to += row) own[to] = whole[from++];
    }
    return new ARRAYS[array](own.buffer);
  });
}

function made(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

const part = (role, ...children) => made("div", { className: `orelab-view-${role}` }, ...children);
const input = (type, ariaLabel, more) => made("input", { type, ariaLabel, step: "any", ...more });
const choice = (ariaLabel, names) =>
  made("select", { ariaLabel }, ...names.map(name => new Option(name)));

function swatch(colour) {
  const element = part("swatch");
  element.style.background = colour;
  return element;
}

// Each control is made with `change`, which alters the pose, and gives `follow`, which shows one.
function legend({ scale, entries }, change) {
  const groups = new Map([["", part("group")]]);
  const boxes = entries.map(([label, colour, heading]) => {
    const box = made("input", { type: "checkbox" });
    box.onchange = () => change({ hidden: boxes.flatMap((each, n) => (each.checked ? [] : [n])) });
    if (!groups.has(heading)) groups.set(heading, part("group", made("b", {}, heading)));
    groups.get(heading).append(made("label", {}, box, swatch(colour), made("span", {}, label)));
    return box;
  });
  const element = part("legend", ...groups.values());
  if (scale) {
    const levels = ["", ...scale.levels.map(level => written(level))];
    const steps = scale.colours.map((c, n) => part("step", swatch(c), made("span", {}, levels[n])));
    element.prepend(part("group", made("b", {}, scale.label), ...steps.reverse()));
  }
  const follow = pose => boxes.forEach((box, n) => (box.checked = !pose.hidden.includes(n)));
  return { element, follow };
}

function cutoffControl({ stops, floor }, change) {
  const slider = input("range", "Cut-off", { min: 0, max: stops.length, step: 1 });
  const box = input("number", "Cut-off grade", { placeholder: "none" });
  slider.oninput = () => change({ cutoff: stops[slider.value - 1] ?? floor });
  box.onchange = () =>
    change({ cutoff: box.value === "" ? floor : Math.max(box.valueAsNumber, floor ?? -FAR) });
  function follow({ cutoff }) {
    slider.value = stops.filter(stop => cutoff !== null && stop <= cutoff).length;
    box.value = cutoff ?? "";
  }
  return { element: part("control", "Cut-off", slider, box), follow };
}

function sliceControl(scene, first, change) {
  const planes = { None: null, ...(first.plane && { "As given": first.plane }), ...SLICES };
  const list = choice("Slice", [...Object.keys(planes), "Facing me"]);
  const slider = input("range", "Position of the slice");
  const box = input("number", "Thickness of the slice", { placeholder: "thickness", min: 0 });
  let now;
  list.onchange = () => {
    const facing = [Math.round(now.azimuth + 90) % 360, -90];
    const plane = list.value in planes ? planes[list.value] : facing;
    const through = plane ? dot(normalOf(plane), now.centre) : 0;
    change({ plane, offset: plane === first.plane ? first.offset : through });
  };
  slider.oninput = () => change({ offset: slider.valueAsNumber });
  box.onchange = () => change({ thickness: box.valueAsNumber > 0 ? box.valueAsNumber : null });
  function follow(pose) {
    now = pose;
    list.value = Object.keys(planes).find(name => planes[name] === pose.plane) ?? "Facing me";
    slider.disabled = box.disabled = !pose.plane;
    box.value = pose.thickness ?? "";
    if (!pose.plane) return;
    const [normal, [low, high]] = [normalOf(pose.plane), scene.frame];
    const reach = dot(normal.map(Math.abs), high.map((each, axis) => each - low[axis])) / 2;
    const [middle, step] = [dot(normal, middleOf(scene)), 10 ** Math.floor(Math.log10(reach / 50))];
    const min = step * Math.floor((middle - reach) / step);
    Object.assign(slider, { min, max: middle + reach, step, value: pose.offset });
  }
  return { element: part("control", "Slice", list, slider, box), follow };
}

function opacityControl(change) {
  const slider = input("range", "Opacity of the solids", { min: 0, max: 1, step: 0.05 });
  slider.oninput = () => change({ opacity: slider.valueAsNumber });
  const follow = pose => (slider.value = pose.opacity);
  return { element: part("control", "Solids", slider), follow };
}

function lookControl(first, change) {
  const list = choice("Look", ["Look…", ...Object.keys(LOOKS), "As at first"]);
  list.onchange = () => {
    const [azimuth, dip] = LOOKS[list.value] ?? [];
    change(list.value in LOOKS ? { azimuth, dip } : first);
  };
  return { element: part("control", list), follow: () => (list.selectedIndex = 0) };
}

// The canvas and its camera. `turned` is given what the reader does to the camera.
function stageOf(renderer, scene, first, turned) {
  const [behind, before, canvas] = [made("canvas"), made("canvas"), renderer.domElement];
  const tip = part("tip");
  const element = part("stage", behind, canvas, before, tip);
  const radius = Math.hypot(...scene.frame[1].map((each, axis) => each - scene.frame[0][axis]));
  const camera = new THREE.OrthographicCamera(-1, 1, 1, -1, -20 * radius, 20 * radius);
  camera.up.set(0, 0, 1);
  const orbit = new THREE.OrbitControls(camera, canvas);
  const paint = painter(renderer, scene);
  let [placing, name] = [false, () => ""];
  Object.assign(canvas, { tabIndex: 0, ariaLabel: `3D view. ${HINT}` });
  Object.assign(orbit, { zoomToCursor: true, minZoom: 0.05, maxZoom: 2000 });
  orbit.listenToKeyEvents(canvas);
  // Until the view is clicked, the wheel scrolls the notebook past it.
  const pass = event => document.activeElement !== canvas && event.stopPropagation();
  element.addEventListener("wheel", pass, { capture: true, passive: true });
  canvas.addEventListener("pointerdown", () => canvas.focus({ preventScroll: true }));
  canvas.addEventListener("contextmenu", event => event.stopPropagation());
  canvas.onpointermove = canvas.onpointerup = ({ offsetX, offsetY, buttons }) => {
    const spot = [offsetX - element.clientWidth / 2, offsetY - element.clientHeight / 2];
    tip.textContent = buttons ? "" : name(spot) || HINT;
  };
  canvas.onmouseleave = () => (tip.textContent = "");
  orbit.addEventListener("change", () => {
    if (placing) return;
    const right = new THREE.Vector3(1, 0, 0).applyQuaternion(camera.quaternion);
    turned({
      azimuth: (Math.atan2(-right.y, right.x) / RADIANS + 360) % 360,
      dip: orbit.getPolarAngle() / RADIANS - 90,
      centre: orbit.target.toArray(),
      span: first.span.map(each => each / camera.zoom),
    });
  });

  function place({ azimuth, dip, centre, span }) {
    // Straight down, a camera could not tell which way it faces.
    const towards = axesOf({ azimuth, dip: Math.max(-89.999, Math.min(dip, 89.999)) })[2];
    orbit.target.set(...centre);
    camera.position.set(...centre.map((each, axis) => each + radius * towards[axis]));
    camera.zoom = first.span[0] / span[0];
    placing = true;
    orbit.update();
    placing = false;
  }

  function draw(pose) {
    const [width, height] = [element.clientWidth, element.clientHeight];
    if (!width || !height) return;
    const whole = Math.max(first.span[0] / width, first.span[1] / height);
    const [right, top, pixel] = [(whole * width) / 2, (whole * height) / 2, whole / camera.zoom];
    Object.assign(camera, { left: -right, right, top, bottom: -top }).updateProjectionMatrix();
    if (canvas.width !== FINE * width || canvas.height !== FINE * height) {
      renderer.setDrawingBufferSize(width, height, FINE);
    }
    paint(pose, camera, pixel);
    name = spot => holeAt(scene, pose, spot, pixel);
    const [back, front] = [behind, before].map(each => {
      Object.assign(each, { width: width * devicePixelRatio, height: height * devicePixelRatio });
      const pen = each.getContext("2d");
      pen.scale(devicePixelRatio, devicePixelRatio);
      return pen;
    });
    drawFrame(back, front, scene, pose, [width, height], pixel);
    drawNorth(front, pose);
    drawScale(front, height, pixel, scene.length_unit);
  }
  return { element, place, draw, close: () => orbit.dispose() };
}

function rendererOrNone() {
  const context = made("canvas").getContext("webgl2", { antialias: false });
  return context && new THREE.WebGLRenderer({ canvas: context.canvas, context, alpha: true });
}

// `root` holds the still picture, which stays wherever this cannot draw. `rested` is given the pose
// when the reader pauses. The result is a function that frees the graphics card.
export async function show(root, bytes, rested = () => {}) {
  const renderer = window.DecompressionStream && rendererOrNone();
  if (!renderer) return void root.append(part("note", NO_WEBGL));
  const { scene, pose: first } = await unpacked(bytes);
  let [pose, frame, pause] = [first];

  function redraw() {
    frame ??= requestAnimationFrame(() => {
      frame = undefined;
      caption.textContent = captionOf(scene, pose);
      stage.draw(pose);
    });
  }

  function turned(changes) {
    pose = { ...pose, ...changes };
    controls.forEach(control => control.follow(pose));
    redraw();
    clearTimeout(pause);
    pause = setTimeout(() => rested(pose), 400);
  }

  function change(changes) {
    turned(changes);
    if ("azimuth" in changes) stage.place(pose);
  }

  const [stage, caption] = [stageOf(renderer, scene, first, turned), part("caption")];
  const controls = [
    legend(scene, change),
    scene.cut && cutoffControl(scene, change),
    sliceControl(scene, first, change),
    scene.skins.some(skin => skin.opacity === null) && opacityControl(change),
    lookControl(first, change),
  ].filter(Boolean);
  const [key, ...others] = controls.map(control => control.element);
  const notes = scene.notes.map(note => part("note", note));
  const [title, middle] = [part("title", scene.title), part("middle", stage.element, key)];
  const live = part("live", title, middle, caption, ...notes, part("controls", ...others));
  const [watcher, lost] = [new ResizeObserver(redraw), part("note", LOST)];
  live.dataset.lmSuppressShortcuts = true; // Keys pressed here are not JupyterLab's commands.
  root.append(live);
  controls.forEach(control => control.follow(pose));
  stage.place(pose);
  watcher.observe(stage.element);
  renderer.domElement.addEventListener("webglcontextlost", () => live.replaceWith(lost));
  renderer.domElement.addEventListener("webglcontextrestored", () => lost.replaceWith(live));
  return () => {
    watcher.disconnect();
    clearTimeout(pause);
    stage.close();
    renderer.dispose();
    renderer.forceContextLoss();
  };
}

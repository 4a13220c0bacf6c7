// A scene's shapes in three.js. pose.py says what is shown, and raster.py how it is shaded.
// The shaders work in the camera's axes: x to the right, y up and z towards the reader.

const FAR = 1e30;
const RADIANS = Math.PI / 180;
const dot = (a, b) => a.reduce((sum, each, axis) => sum + each * b[axis], 0);

// They are exact at right angles, as Python's are, so that both see a level view from one side.
const sineAndCosine = degrees =>
  [Math.sin, Math.cos].map(each => Math.round(1e14 * each(degrees * RADIANS)) / 1e14);

// Unit vectors to the right, up the screen and towards the reader.
function axesOf({ azimuth, dip }) {
  const [[s, c], [rise, level]] = [sineAndCosine(azimuth), sineAndCosine(dip)];
  return [[c, -s, 0], [-s * rise, -c * rise, level], [-s * level, -c * level, -rise]];
}

const normalOf = ([strike, dip]) => axesOf({ azimuth: strike + 90, dip })[1];

function slabOf(pose) {
  const { plane, offset, thickness } = pose;
  if (!plane) return { normal: [0, 0, 1], low: -FAR, high: FAR };
  const normal = normalOf(plane);
  const cutAway = dot(normal, axesOf(pose)[2]) >= 0 ? [-FAR, offset] : [offset, FAR];
  const [low, high] = thickness ? [offset - thickness / 2, offset + thickness / 2] : cutAway;
  const hair = 1e-5 * Math.min(pose.span[1], thickness ?? FAR) + 1e-6 * Math.abs(offset);
  return { normal, low: low + hair, high: high - hair };
}

const SHARED = `
uniform vec3 across;  // The slab's normal,
uniform vec2 slab;    // and the distances along it between which things are drawn.
uniform float pixel;  // The length of one.
uniform vec2 deep;    // From z to the depth buffer's number.
float lit(vec3 normal) { return 0.58 + 0.46 * max(0.0, dot(normal, vec3(-0.36, 0.6, 0.714))); }
float depthOf(float z) { return deep.x * z + deep.y; }
vec3 seen(vec3 place) { return (viewMatrix * vec4(place, 1.0)).xyz; }
vec2 between(float start, float slope, vec2 ends) {
  vec2 both = clamp(ends - start, -1e20, 1e20) / (abs(slope) > 1e-9 ? slope : 1e-9);
  return vec2(min(both.x, both.y), max(both.x, both.y));
}`;

const ROWS_ACROSS = 1024;
const ROW = `
  uniform sampler2D rows;
  uniform vec3 colours[SHADES];
  vec4 fetched(int which) {
    int row = gl_VertexID / 4;
    return texelFetch(rows, ivec2(2 * (row % ${ROWS_ACROSS}) + which, row / ${ROWS_ACROSS}), 0);
  }
  vec2 corner() { return vec2(gl_VertexID & 1, gl_VertexID >> 1 & 1) * 2.0 - 1.0; }`;

// Each block is one rectangle on the screen, whose pixels follow their rays into it.
const BOXES = {
  both: `
  uniform mat3 edges;
  flat varying vec3 middle, halves, tint;
  varying vec2 offset;`,
  vertex: `${ROW}
  void main() {
    vec4 centre = fetched(0);
    middle = seen(centre.xyz), tint = colours[int(centre.w)];
    // The block and its rectangle are a little too large, or rounding would leave cracks.
    halves = fetched(1).xyz / 2.0 + 0.002 * pixel;
    offset = corner() * (mat3(abs(edges[0]), abs(edges[1]), abs(edges[2])) * halves).xy;
    offset += 0.25 * pixel * corner();
    gl_Position = projectionMatrix * vec4(middle + vec3(offset, 0.0), 1.0);
  }`,
  fragment: `
  void main() {
    vec2 ray = between(dot(across, middle + vec3(offset, 0.0)), across.z, slab);
    int face = 3;
    float light = 1.0;
    for (int axis = 0; axis < 3; axis++) {
      vec2 own = between(dot(edges[axis].xy, offset), edges[axis].z, halves[axis] * vec2(-1, 1));
      ray.x = max(ray.x, own.x);
      if (own.y < ray.y) ray.y = own.y, face = axis, light = lit(edges[axis] * sign(edges[axis].z));
    }
    if (ray.x > ray.y) discard;
    float inside = 1e20;
    for (int axis = 0; axis < 3; axis++) {
      if (axis == face || (face == 3 && abs(dot(edges[axis], across)) > 0.999)) continue;
      inside = min(inside, halves[axis] - abs(dot(edges[axis], vec3(offset, ray.y))));
    }
    float longest = max(halves.x, max(halves.y, halves.z)) / pixel;
    float edge = 0.22 * clamp((longest - 1.5) / 3.0, 0.0, 1.0);
    gl_FragColor = vec4(tint * light * (1.0 - edge * clamp(1.0 - inside / pixel, 0.0, 1.0)), 1.0);
    gl_FragDepth = depthOf(middle.z + ray.y);
  }`,
};

const STICKS = {
  both: `
  flat varying vec3 first, run, tint;
  flat varying float radius;
  varying vec2 offset;`,
  vertex: `${ROW}
  uniform float widths[SHADES];
  void main() {
    vec4 start = fetched(0);
    vec3 whole = mat3(viewMatrix) * (fetched(1).xyz - start.xyz);
    vec2 part = between(dot(across, seen(start.xyz)), dot(across, whole), slab);
    part = vec2(max(part.x, 0.0), min(part.y, 1.0));
    first = seen(start.xyz) + part.x * whole, run = (part.y - part.x) * whole;
    tint = colours[int(start.w)], radius = widths[int(start.w)] * pixel / 2.0;
    vec2 ahead = length(run.xy) > 1e-3 * pixel ? normalize(run.xy) : vec2(1, 0);
    offset = max(corner().x, 0.0) * run.xy + radius * mat2(ahead, -ahead.y, ahead.x) * corner();
    gl_Position = projectionMatrix * vec4(first + vec3(offset, 0.0), 1.0);
    if (part.x > part.y) gl_Position = vec4(2, 2, 2, 1);  // Out of sight.
  }`,
  fragment: `
  void main() {
    bool endOn = length(run.xy) <= 1e-3 * pixel;
    float share = endOn ? step(0.0, run.z) : dot(offset, run.xy) / dot(run.xy, run.xy);
    share = clamp(share, 0.0, 1.0);
    float off = length(offset - share * run.xy) / radius;
    if (off > 1.0) discard;
    float bulge = sqrt(1.0 - off * off);
    gl_FragColor = vec4(tint * (0.68 + 0.34 * bulge), 1.0);
    gl_FragDepth = depthOf(first.z + share * run.z + radius * bulge);
  }`,
};

const SKIN = {
  both: "varying vec3 place;",
  vertex: "void main() { place = seen(position); gl_Position = projectionMatrix * vec4(place, 1); }",
  fragment: `
  uniform vec3 tint;
  uniform float opacity;
  void main() {
    vec3 normal = normalize(cross(dFdx(place) / pixel, dFdy(place) / pixel));
    float along = dot(across, place), inside = min(along - slab.x, slab.y - along);
    float line = 1.6 * pixel * min(length(across.xy - across.z * normal.xy / normal.z), 6.0);
    bool cut = abs(inside) < line / 2.0;
    if (inside < 0.0 && !cut) discard;
    float alpha = opacity < 1.0 ? 1.0 - pow(1.0 - opacity, 0.7 / max(normal.z, 0.3)) : 1.0;
    gl_FragColor = cut ? vec4(tint * 0.75, 1.0) : vec4(tint * lit(normal), alpha);
    gl_FragDepth = depthOf(place.z + (cut ? 3.0 * pixel : 0.0));
  }`,
};

const rgb = hex => [1, 3, 5].map(at => parseInt(hex.slice(at, at + 2), 16) / 255);
const uniformsOf = values =>
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, { value }]));

function meshOf(geometry, { both, vertex, fragment }, uniforms, options) {
  const [vertexShader, fragmentShader] = [vertex, fragment].map(own => SHARED + both + own);
  const material = new THREE.ShaderMaterial({ vertexShader, fragmentShader, uniforms, ...options });
  geometry.boundingSphere = new THREE.Sphere(); // Nothing is culled or sorted by it.
  return Object.assign(new THREE.Mesh(geometry, material), { frustumCulled: false });
}

// A rectangle for each row, whose six numbers and shade wait in a texture. `choose` lists the rows
// that are to show. Instances would be simpler, but without a graphics card they are far slower.
function rectangles(shader, [first, second], { shades, colours, entries, grades }, uniforms) {
  const [count, height] = [shades.length, Math.floor(shades.length / ROWS_ACROSS) + 1];
  const texels = new Float32Array(8 * ROWS_ACROSS * height);
  for (let row = 0; row < count; row++) {
    for (let k = 0; k < 3; k++) {
      texels[8 * row + k] = first[3 * row + k];
      texels[8 * row + 4 + k] = second[3 * row + k];
    }
    texels[8 * row + 3] = shades[row];
  }
  const rows = new THREE.DataTexture(texels, 2 * ROWS_ACROSS, height);
  Object.assign(rows, { type: THREE.FloatType, needsUpdate: true });
  const index = new THREE.BufferAttribute(new Uint32Array(6 * count + 6), 1);
  const geometry = new THREE.BufferGeometry().setIndex(index);

  function choose(pose, exposed = () => true) {
    const on = entries.map(entry => !pose.hidden.includes(entry));
    const [least, corners] = [Math.fround(pose.cutoff ?? -FAR), [0, 1, 2, 2, 1, 3]];
    let end = 0;
    for (let row = 0; row < count; row++) {
      if (!on[shades[row]] || (grades && grades[row] < least) || !exposed(row, least)) continue;
      for (let k = 0; k < 6; k++) index.array[end++] = 4 * row + corners[k];
    }
    index.clearUpdateRanges();
    index.addUpdateRange(0, end + 6);
    index.needsUpdate = true;
    geometry.setDrawRange(0, end);
  }
  const own = { ...uniforms, ...uniformsOf({ rows, colours: colours.flatMap(rgb) }) };
  return { mesh: meshOf(geometry, shader, own, { defines: { SHADES: colours.length } }), choose };
}

function boxesOf({ entry, centres, sizes, axes, paint, cover }, shared) {
  const edges = { value: new THREE.Matrix3() };
  const drawn = rectangles(BOXES, [centres, sizes], paint, { ...shared, edges });
  function choose(pose, { normal: [x, y, z], low, high }) {
    const [a, b, c] = axes.map(axis => Math.abs(dot(axis, [x, y, z])) / 2);
    drawn.choose(pose, (row, least) => {
      const at = 3 * row;
      const along = centres[at] * x + centres[at + 1] * y + centres[at + 2] * z;
      const reach = sizes[at] * a + sizes[at + 1] * b + sizes[at + 2] * c;
      if (along + reach < low || along - reach > high) return false;
      return cover[row] < least || along - reach <= low || along + reach >= high;
    });
  }
  const turn = (pose, view) => edges.value.fromArray(axes.flat()).premultiply(view);
  return { entry, mesh: drawn.mesh, choose, turn };
}

function sticksOf({ entry, starts, ends, paint, widths }, shared) {
  const uniforms = { ...shared, widths: { value: widths } };
  const drawn = rectangles(STICKS, [starts, ends], paint, uniforms);
  return { entry, mesh: drawn.mesh, choose: pose => drawn.choose(pose) };
}

// three.js draws the far side of a transparent mesh first, and then the near side.
function skinOf({ entry, vertices, faces, colour, opacity }, shared) {
  const geometry = new THREE.BufferGeometry().setIndex(new THREE.BufferAttribute(faces, 1));
  geometry.setAttribute("position", new THREE.BufferAttribute(vertices, 3));
  const uniforms = { ...shared, ...uniformsOf({ tint: rgb(colour), opacity }) };
  const options = { transparent: true, side: THREE.DoubleSide, forceSinglePass: false };
  const mesh = meshOf(geometry, SKIN, uniforms, options);
  function turn(pose) {
    uniforms.opacity.value = opacity ?? pose.opacity;
    mesh.material.depthWrite = uniforms.opacity.value >= 1;
  }
  return { entry, mesh, turn };
}

// Gives a function that draws the scene in a pose, through a camera that is in that pose.
function painter(renderer, scene) {
  const shared = uniformsOf({ across: [], slab: [], pixel: 1, deep: [] });
  const parts = [
    ...scene.boxes.map(each => boxesOf(each, shared)),
    ...scene.sticks.map(each => sticksOf(each, shared)),
    ...scene.skins.map(each => skinOf(each, shared)),
  ];
  const world = new THREE.Scene().add(...parts.map(part => part.mesh));
  let chosen;
  renderer.sortObjects = false;
  return (pose, camera, pixel) => {
    const slab = slabOf(pose);
    const choice = JSON.stringify([pose.cutoff, pose.hidden, slab]);
    camera.updateMatrixWorld();
    const view = new THREE.Matrix3().setFromMatrix4(camera.matrixWorldInverse);
    const [eye, lens] = [dot(slab.normal, camera.position.toArray()), camera.projectionMatrix];
    shared.across.value = new THREE.Vector3(...slab.normal).applyMatrix3(view).toArray();
    shared.slab.value = [slab.low - eye, slab.high - eye];
    shared.deep.value = [lens.elements[10] / 2, (lens.elements[14] + 1) / 2];
    shared.pixel.value = pixel;
    for (const part of parts) {
      part.mesh.visible = !pose.hidden.includes(part.entry);
      if (choice !== chosen) part.choose?.(pose, slab);
      part.turn?.(pose, view);
    }
    chosen = choice;
    renderer.render(world, camera);
  };
}

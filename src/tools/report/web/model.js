// Reads the model.glb that this program writes: one mesh, with its buffers and JPEG textures inside.
async function readModel(base64) {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length);
  for (let i = 0; i < bytes.length; ++i) bytes[i] = letters.charCodeAt(i);
  const jsonLength = new DataView(bytes.buffer).getUint32(12, true);
  const gltf = JSON.parse(new TextDecoder().decode(bytes.subarray(20, 20 + jsonLength)));
  const view = (number, Type) => {
    const { byteOffset = 0, byteLength } = gltf.bufferViews[number];
    return new Type(bytes.buffer, 28 + jsonLength + byteOffset, byteLength / Type.BYTES_PER_ELEMENT);
  };
  const values = (accessor, Type) => view(gltf.accessors[accessor].bufferView, Type);
  return Promise.all(gltf.meshes[0].primitives.map(async ({ attributes, indices, material, extras }) => {
    const piece = { positions: values(attributes.POSITION, Float32Array), corners: values(indices, Uint32Array) };
    piece.measured = piece.corners.length - 3 * (extras?.filled_triangles ?? 0);  // The later corners fill holes.
    const texture = gltf.materials[material].pbrMetallicRoughness.baseColorTexture;
    if (!texture) return piece;
    const image = new Image();
    const jpeg = view(gltf.images[gltf.textures[texture.index].source].bufferView, Uint8Array);
    await new Promise((resolve) => {
      image.onload = image.onerror = resolve;
      image.src = URL.createObjectURL(new Blob([jpeg], { type: "image/jpeg" }));
    });
    return { ...piece, image, coordinates: values(attributes.TEXCOORD_0, Float32Array) };
  }));
}

const plus = (a, b, times = 1) => [a[0] + times * b[0], a[1] + times * b[1], a[2] + times * b[2]];
const minus = (a, b) => plus(a, b, -1);
const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const lengthOf = (a) => Math.hypot(...a);
const unit = (a) => plus([0, 0, 0], a, 1 / lengthOf(a));
const middleOf = (values) => [...values].sort((a, b) => a - b)[values.length >> 1];
const vertexOf = ({ positions }, i) => [positions[3 * i], positions[3 * i + 1], positions[3 * i + 2]];

// Calls visit(corner, first side, second side, place in `corners`) for each triangle.
function forEachTriangle(piece, visit) {
  for (let i = 0; i < piece.corners.length; i += 3) {
    const corner = vertexOf(piece, piece.corners[i]);
    visit(corner, minus(vertexOf(piece, piece.corners[i + 1]), corner), minus(vertexOf(piece, piece.corners[i + 2]), corner), i);
  }
}

function normalsOf(piece) {
  const normals = new Float32Array(piece.positions.length);
  forEachTriangle(piece, (_, first, second, i) => {
    const normal = cross(first, second);
    for (let k = 0; k < 9; ++k) normals[3 * piece.corners[i + Math.floor(k / 3)] + (k % 3)] += normal[k % 3];
  });
  return normals;
}

// The nearest point within a box at which a ray meets the front of a triangle (Möller and Trumbore), or null. It has
// that triangle's `normal`, and `filled` says whether the triangle only fills a hole.
function pointOnModel(pieces, origin, direction, [lowest, highest]) {
  let nearest = Infinity, found = null;
  for (const piece of pieces) {
    forEachTriangle(piece, (corner, first, second, i) => {
      const p = cross(direction, second), scale = dot(first, p), offset = minus(origin, corner), u = dot(offset, p);
      if (scale <= 0 || u < 0 || u > scale) return;
      const q = cross(offset, first), v = dot(direction, q), along = dot(second, q) / scale;
      if (v < 0 || u + v > scale || along < 1e-3 || along > nearest) return;
      const point = plus(origin, direction, along);
      if (point.some((value, axis) => value < lowest[axis] || value > highest[axis])) return;
      nearest = along;
      found = Object.assign(point, { normal: unit(cross(first, second)), filled: i >= piece.measured });
    });
  }
  return found;
}

function boundsOf(pieces) {
  const [lowest, highest] = [Array(3).fill(Infinity), Array(3).fill(-Infinity)];
  for (const { positions } of pieces) {
    positions.forEach((value, i) => {
      lowest[i % 3] = Math.min(lowest[i % 3], value - 0.01);
      highest[i % 3] = Math.max(highest[i % 3], value + 0.01);
    });
  }
  return [lowest, highest];
}

// A ball that holds most of the model and all of the path.
function ballAround(pieces, path) {
  const points = pieces.flatMap((piece) => {
    const count = piece.positions.length / 3, taken = Math.min(count, 2000);
    return Array.from({ length: taken }, (_, i) => vertexOf(piece, Math.floor((i * count) / taken)));
  });
  const mean = (list) => list.reduce((sum, point) => plus(sum, point, 1 / list.length), [0, 0, 0]);
  const centre = plus(mean(points), minus(mean(path), mean(points)), 1 / 3);
  const reach = (list, part) =>
    list.map((point) => Math.hypot(...minus(point, centre))).sort((a, b) => a - b)[Math.floor(part * (list.length - 1))];
  return { centre, radius: Math.max(reach(points, 0.9), reach(path, 1)) };
}

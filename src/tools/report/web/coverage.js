// How well the cameras saw the model. Everything from here on is in the frame of model.glb.
const data = JSON.parse(byId("data").textContent);
const { summary } = data;
const upright = (point) => summary.model_from_world.slice(0, 3).map((row) => dot(row, point) + row[3]);
const cameras = !summary.model_from_world ? [] : (data.cameras ?? []).map(({ position, ahead, sigma }) =>
  ({ position: upright(position), axis: minus(upright(ahead), upright(position)), sigma }));

// The camera that had the finest view of a point, and that `range`: its distance, stretched by the slant.
// What stood in the way is not known here.
function bestView(point, normal) {
  const narrowest = Math.cos(1.2 * data.half_view);
  let best = { range: Infinity };
  for (const camera of cameras) {
    const ray = minus(point, camera.position), distance = Math.sqrt(dot(ray, ray)), facing = -dot(ray, normal) / distance;
    const range = distance / Math.sqrt(facing);
    if (range < best.range && dot(ray, camera.axis) > narrowest * distance) best = { range, distance, camera };
  }
  return best;
}

// For each vertex, from 0 to 1. It begins where the model has half its usual detail.
function seenPoorly(piece) {
  const normals = { positions: normalsOf(piece) };
  return Float32Array.from({ length: piece.positions.length / 3 }, (_, i) =>
    Math.max(0, Math.min(1, 2 * (bestView(vertexOf(piece, i), unit(vertexOf(normals, i))).range / data.scene_depth - 1.75))));
}

// Two standard deviations of the distance between two points: from the sensor's noise at each, and from what the
// poses' errors gain between the cameras that saw them.
function toleranceOf(ends) {
  const views = ends.map((end) => bestView(end, end.normal));
  const noise = ({ distance = 2 * data.scene_depth }) => data.noise.reduce((sum, part, power) => sum + part * distance ** power, 0);
  const [first, second] = views.map(({ camera }) => camera?.sigma ?? middleOf(cameras.map(({ sigma }) => sigma)));
  return 2 * Math.hypot(...views.map(noise), Math.sqrt(Math.abs(first ** 2 - second ** 2)));
}

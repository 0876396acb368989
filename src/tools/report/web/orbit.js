// The eye circles `centre`, and the canvas's shorter side spans 2 / lens of its distance.
function viewFrom({ centre, yaw, pitch, distance, lens }, canvas) {
  const right = [Math.cos(yaw), 0, -Math.sin(yaw)];
  const back = [Math.sin(yaw) * Math.cos(pitch), Math.sin(pitch), Math.cos(yaw) * Math.cos(pitch)];
  const sides = [canvas.clientWidth, canvas.clientHeight];
  const focal = sides.map((side) => (lens * Math.min(...sides)) / side);
  return { axes: [right, cross(back, right), back], eye: plus(centre, back, distance), focal, distance };
}

// In pixels from the canvas's top left corner; null behind the eye.
function onCanvas(point, { axes, eye, focal }, canvas) {
  const [x, y, z] = axes.map((axis) => dot(axis, minus(point, eye)));
  return z < 0 ? [(canvas.clientWidth * (1 - (focal[0] * x) / z)) / 2, (canvas.clientHeight * (1 + (focal[1] * y) / z)) / 2] : null;
}

function rayThrough([x, y], { axes: [right, up, back], focal }, canvas) {
  const sideways = plus([0, 0, 0], right, ((2 * x) / canvas.clientWidth - 1) / focal[0]);
  return minus(plus(sideways, up, (1 - (2 * y) / canvas.clientHeight) / focal[1]), back);
}

// One pointer turns the model. Two, or one with Shift or another button, move it, and their distance zooms.
// A press that hardly moves is a click, which gets its pixel.
function followPointers(canvas, orbit, draw, click) {
  const pointers = new Map();
  let dragged = 0;
  const spanOf = ([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]) + 1;
  canvas.addEventListener("pointerdown", ({ pointerId, clientX, clientY }) => {
    dragged = pointers.size === 0 ? 0 : Infinity;
    pointers.set(pointerId, [clientX, clientY]);
    canvas.setPointerCapture(pointerId);
  });
  canvas.addEventListener("pointermove", ({ pointerId, clientX, clientY, buttons, shiftKey }) => {
    if (!pointers.has(pointerId)) return;
    const before = [...pointers.values()], [x, y] = pointers.get(pointerId);
    const [across, down] = [(clientX - x) / pointers.size, (clientY - y) / pointers.size];
    pointers.set(pointerId, [clientX, clientY]);
    dragged += Math.hypot(across, down);
    if (pointers.size > 1) orbit.distance *= spanOf(before) / spanOf([...pointers.values()]);
    if (pointers.size > 1 || shiftKey || buttons > 1) {
      const { axes: [right, up], focal } = viewFrom(orbit, canvas), step = (2 * orbit.distance) / (focal[1] * canvas.clientHeight);
      orbit.centre = plus(plus(orbit.centre, right, -step * across), up, step * down);
    } else {
      orbit.yaw -= across / 200;
      orbit.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, orbit.pitch + down / 200));
    }
    draw();
  });
  for (const kind of ["pointerup", "pointercancel"]) canvas.addEventListener(kind, ({ pointerId }) => pointers.delete(pointerId));
  canvas.addEventListener("click", ({ clientX, clientY }) => {
    const { left, top } = canvas.getBoundingClientRect();
    if (dragged < 6) click([clientX - left, clientY - top]);
  });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    orbit.distance *= 1.12 ** Math.sign(event.deltaY);
    draw();
  }, { passive: false });
}

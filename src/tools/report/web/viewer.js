// The eye circles `centre`. Everything here is in the frame of model.glb.
function viewFrom({ centre, yaw, pitch, distance }, canvas) {
  const right = [Math.cos(yaw), 0, -Math.sin(yaw)];
  const back = [Math.sin(yaw) * Math.cos(pitch), Math.sin(pitch), Math.cos(yaw) * Math.cos(pitch)];
  const focal = [(3 * canvas.clientHeight) / canvas.clientWidth, 3];
  return { axes: [right, cross(back, right), back], eye: plus(centre, back, distance), focal, distance };
}

function pointUnder({ clientX, clientY }, canvas, orbit, pieces) {
  const { left, top, width, height } = canvas.getBoundingClientRect();
  const { axes: [right, up, back], eye, focal } = viewFrom(orbit, canvas);
  const sideways = plus([0, 0, 0], right, ((2 * (clientX - left)) / width - 1) / focal[0]);
  return pointOnModel(pieces, eye, minus(plus(sideways, up, (1 - (2 * (clientY - top)) / height) / focal[1]), back));
}

// A press that hardly moves is a click.
function followPointer(canvas, orbit, draw, click) {
  let dragged = 0;
  canvas.addEventListener("pointerdown", (event) => {
    dragged = 0;
    if (event.isTrusted) canvas.setPointerCapture(event.pointerId);
  });
  canvas.addEventListener("pointermove", ({ buttons, shiftKey, movementX, movementY }) => {
    if (!buttons) return;
    dragged += Math.hypot(movementX, movementY);
    if (shiftKey || buttons > 1) {
      const [right, up] = viewFrom(orbit, canvas).axes, step = orbit.distance / (1.5 * canvas.clientHeight);
      orbit.centre = plus(plus(orbit.centre, right, -step * movementX), up, step * movementY);
    } else {
      orbit.yaw -= movementX / 200;
      orbit.pitch = Math.max(-1.57, Math.min(1.57, orbit.pitch + movementY / 200));
    }
    draw();
  });
  canvas.addEventListener("click", (event) => dragged < 4 && click(event));
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    orbit.distance *= 1.12 ** Math.sign(event.deltaY);
    draw();
  }, { passive: false });
}

function describeMeasurement(ends) {
  const place = (point) => `(${point.map((value) => value.toFixed(3)).join(", ")})${point.filled ? " on a filled hole" : ""}`;
  if (ends.length === 0) return "Click two points to measure";
  if (ends.length === 1) return `From ${place(ends[0])}; click the other end`;
  return `${Math.hypot(...minus(...ends)).toFixed(3)} m, from ${place(ends[0])} to ${place(ends[1])}`;
}

// `path` is a list of positions, `loops` a flat list of their ends, and `labels` a list of { point, normal, colour }.
function showModel(canvas, painter, pieces, { path, loops, labels }) {
  const surfaces = pieces.map(painter.surface);
  const overlays = {
    "show-labels": painter.marks("POINTS", labels.map(({ point }) => point), (_, i) => labels[i].colour,
      { normals: labels.map(({ normal }) => normal) }),
    "show-loops": painter.marks("LINES", loops, () => [0.2, 0.85, 0.75], { opacity: 0.25 }),
    "show-path": painter.marks("LINE_STRIP", path, () => [1, 0.48, 0.16]),
  };
  const { centre, radius } = ballAround(pieces, path);
  const orbit = { centre, yaw: 0.26, pitch: 0.49, distance: 2.6 * radius };
  let ends = [];
  let ruler = [];

  function draw() {
    painter.begin(viewFrom(orbit, canvas));
    for (const surface of surfaces) surface(byId("show-colour").checked, byId("show-filled").checked);
    for (const [toggle, overlay] of Object.entries(overlays)) if (byId(toggle).checked) overlay();
    for (const part of ruler) part();
    byId("measurement").textContent = describeMeasurement(ends);
  }

  function measure(event) {
    const point = pointUnder(event, canvas, orbit, pieces);
    ends = !point ? [] : ends.length === 1 ? [ends[0], point] : [point];
    ruler = ["LINES", "POINTS"].map((mode) => painter.marks(mode, ends, () => [1, 0.9, 0.1], { size: 8 }));
    draw();
  }

  byId("filled-toggle").hidden = pieces.every(({ measured, corners }) => measured === corners.length);
  followPointer(canvas, orbit, draw, measure);
  byId("controls").addEventListener("change", draw);
  addEventListener("resize", draw);
  draw();
}

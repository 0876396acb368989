// Two sliders for each axis. Returns the function that gives the lowest and the highest corner of what is shown.
function makeClipping(bounds) {
  const slider = (axis, side) => html("input",
    { type: "range", step: "any", min: bounds[0][axis], max: bounds[1][axis], value: bounds[side][axis] });
  const sliders = [0, 1].map((side) => [0, 1, 2].map((axis) => slider(axis, side)));
  const flag = html("code", { id: "crop" });
  byId("box").append(...[0, 1, 2].map((axis) => html("label", {}, `${"xyz"[axis]} `, sliders[0][axis], sliders[1][axis])), flag);
  Object.assign(byId("section"), { min: bounds[0][1], max: bounds[1][1], value: bounds[1][1] });
  return () => {
    byId("box").hidden = !byId("show-box").checked;
    const chosen = byId("box").hidden ? bounds : sliders.map((side) => side.map((input) => input.valueAsNumber));
    const box = [Math.min, Math.max].map((pick) => [0, 1, 2].map((axis) => pick(chosen[0][axis], chosen[1][axis])));
    flag.textContent = `--crop=${box.flat().map((value) => value.toFixed(2))}`;
    byId("section-height").textContent = `${byId("section").valueAsNumber.toFixed(2)} m`;
    box[1][1] = Math.min(box[1][1], byId("section").valueAsNumber);
    return box;
  };
}

// The ends of a box's twelve edges.
function edgesOf(box) {
  const corner = (number) => [0, 1, 2].map((axis) => box[(number >> axis) & 1][axis]);
  return [...Array(8).keys()].flatMap((from) => [1, 2, 4].flatMap((bit) => (from & bit ? [] : [corner(from), corner(from | bit)])));
}

// `path` is a list of positions, `loops` a flat list of their ends, `labels` a list of { point, normal, colour }, and
// `pins` one of { place, text, kind }. Returns a function that turns the view to a place.
function showModel(canvas, painter, pieces, { path, loops, labels, pins }) {
  const surfaces = pieces.map(painter.surface);
  const overlays = {
    "show-labels": painter.marks("POINTS", labels.map(({ point }) => point), (_, i) => labels[i].colour,
      { normals: labels.map(({ normal }) => normal) }),
    "show-loops": painter.marks("LINES", loops, () => [0.2, 0.85, 0.75], { opacity: 0.25 }),
    "show-path": painter.marks("LINE_STRIP", path, () => [1, 0.48, 0.16]),
  };
  const bounds = boundsOf(pieces), size = minus(bounds[1], bounds[0]), clipping = makeClipping(bounds);
  const { centre, radius } = ballAround(pieces, path);
  const start = { centre, yaw: 0.26, pitch: 0.7, distance: (canvas.clientWidth < canvas.clientHeight ? 3.6 : 2.8) * radius, lens: 3 };
  const orbit = { ...start };
  const hit = (origin, direction) => pointOnModel(pieces, origin, direction, clipping());
  const ruler = makeRuler(hit, redraw);
  let guides = [];

  function draw() {
    const view = viewFrom(orbit, canvas);
    painter.begin(view, clipping());
    for (const surface of surfaces) surface(...["colour", "filled", "coverage"].map((name) => byId(`show-${name}`).checked));
    for (const [toggle, overlay] of Object.entries(overlays)) if (byId(toggle).checked) overlay();
    for (const guide of guides) guide();
    byId("pins").replaceChildren(...[...pins, ...ruler.pins()].flatMap(({ place, text, kind = "" }) => {
      const pixel = onCanvas(place, view, canvas);
      return pixel ? [html("b", { class: kind, style: `left: ${pixel[0]}px; top: ${pixel[1]}px` }, text)] : [];
    }));
  }

  function redraw() {
    const lines = [...ruler.lines(), ...(byId("show-box").checked ? edgesOf(clipping()) : [])];
    guides = [["LINES", lines], ["POINTS", ruler.points()]].map(([mode, points]) =>
      painter.marks(mode, points, () => [1, 0.9, 0.1], { size: 8 }));
    draw();
  }

  function turn(change, section = bounds[1][1]) {
    Object.assign(orbit, start, change);
    byId("section").value = section;
    redraw();
  }

  followPointers(canvas, orbit, draw, (pixel) => {
    const view = viewFrom(orbit, canvas);
    const pixelsTo = (point) => Math.hypot(...(onCanvas(point, view, canvas) ?? [Infinity]).map((value, i) => value - pixel[i]));
    ruler.click(hit(view.eye, rayThrough(pixel, view, canvas)), pixelsTo);
  });
  byId("reset").addEventListener("click", () => turn({}));
  // From far away through a long lens, walls are lines. The cut is just above the camera's path.
  byId("from-top").addEventListener("click", () => turn({ yaw: 0, pitch: Math.PI / 2, lens: 40,
    centre: plus(bounds[0], size, 0.5), distance: 21 * Math.max(size[0], size[2]) },
    Math.max(...cameras.map(({ position }) => position[1])) + 0.3));
  byId("filled-toggle").hidden = pieces.every(({ measured, corners }) => measured === corners.length);
  byId("controls").addEventListener("input", redraw);
  addEventListener("resize", draw);
  ruler.list();
  return (place) => turn({ centre: place, distance: 1.5 * radius });
}

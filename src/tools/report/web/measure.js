// Distances between points of the model. `hit` finds the point on a ray, and `changed` is called after each change.
function makeRuler(hit, changed) {
  const SNAP = 10;  // pixels
  const pairs = [];
  let first = null;
  let across = [];  // Where one comes from the first point, plumb or straight away from its surface.

  function describe(ends) {
    const [x, y, z] = minus(...ends), length = (value) => `${Math.abs(value).toFixed(3)} m`;
    const place = (point) => `(${point.map((value) => value.toFixed(3)).join(", ")})${point.filled ? " on a filled hole" : ""}`;
    return `${length(Math.hypot(x, y, z))} ± ${toleranceOf(ends).toFixed(3)} · level ${length(Math.hypot(x, z))} · ` +
      `vertical ${length(y)} · from ${place(ends[0])} to ${place(ends[1])}`;
  }

  function list(hint) {
    byId("measurements").replaceChildren(...pairs.map((ends, i) => {
      const remove = html("button", {}, "Remove");
      remove.addEventListener("click", () => {
        pairs.splice(i, 1);
        list();
      });
      return html("p", {}, describe(ends), remove);
    }));
    byId("measurement").textContent = hint ?? (first ? "Click the other end; the marked points are straight across" :
      `Click two points to measure${pairs.length > 0 ? ". The sensor's own scale is not in the tolerance" : ""}`);
    changed();
  }

  // `point` is what lies under the pointer, and `pixelsTo` gives the distance from that on the screen.
  function click(point, pixelsTo) {
    const near = [...across, ...pairs.flat(), ...roomCorners()].filter((other) => pixelsTo(other) < SNAP);
    const end = near.sort((a, b) => pixelsTo(a) - pixelsTo(b))[0] ?? point;
    if (!end) return list(first ? "There is no model there; click the other end" : undefined);
    if (first) pairs.push([first, end]);
    first = first ? null : end;
    const squared = (normal) => (Math.abs(normal[1]) > 0.9 ? [0, Math.sign(normal[1]), 0] : unit([normal[0], 0, normal[2]]));
    across = !first ? [] : [squared(first.normal), [0, -1, 0]].map((way) => hit(plus(first, way, 0.02), way)).filter(Boolean);
    list();
  }

  return {
    click,
    list,
    lines: () => pairs.flat(),
    points: () => [...pairs.flat(), ...across, ...(first ? [first] : [])],
    pins: () => pairs.map(([a, b]) => ({ place: plus(a, minus(b, a), 0.5), text: `${lengthOf(minus(a, b)).toFixed(2)} m` })),
  };
}

// A plan has z up, so its (x, y) is the model's (x, −z).
const roomCorners = () => (data.rooms ?? []).filter(({ closed }) => closed).flatMap(({ outline, floor_m }) =>
  outline.map(([x, y]) => Object.assign([x, floor_m, -y], { normal: [0, 1, 0] })));

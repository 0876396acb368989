const accepted = data.loops.filter((loop) => loop.verdict === "accepted");
const centimetres = (metres) => `${(100 * metres).toFixed(metres < 0.001 ? 3 : 2)} cm`;

// What to try, by a phrase of the warning.
const ADVICE = [
  ["no partner in time", "This is normal for cameras that are not synchronised, as long as it is a few."],
  ["skipped", "Copy or export those files again if you need the frames."],
  ["were lost", "A few do no harm. For many, lower --stride, or move the camera more slowly."],
  ["unconstrained", "Keep a corner, an edge or a pattern in view when recording."],
  ["could not be joined", "Raise loops.lookalike_candidates, or record so that the camera returns to a known place."],
  ["not registered", "Turn on the camera driver's alignment, or give input.colour_intrinsics."],
  ["colour lags", "Check how the recorder stamps or numbers its images."],
  ["no colour images", "If there are some, put them in rgb/, color/ or images/."],
  ["priors", "Check that they are of this recording, and that no other model of COLMAP fits better."],
  ["intrinsics", "Check them with `reconstruct inspect`, and give --intrinsics if they are wrong."],
];

function showFigures() {
  byId("subtitle").textContent = `${summary.layout} layout · ${summary.dataset}`;
  const figures = [
    [`${summary.posed_frames ?? 0} / ${summary.frames}`, "frames posed"],
    summary.errors && [centimetres(summary.errors.ate_rmse_m), "trajectory error (ATE)"],
    summary.online && [`${summary.online.p99_ms.toFixed(0)} ms`, "for 99% of the live poses"],
    [`${accepted.length} / ${data.loops.length}`, "loops accepted"],
    summary.moving && [`${(100 * summary.moving.share).toFixed(1)}%`, `of the view moved, in ${summary.moving.frames} frames`],
    [`${summary.seconds.toFixed(1)} s`, `${(summary.frames / summary.seconds).toFixed(0)} frames a second`],
    [`${summary.peak_memory_mb.toFixed(0)} MB`, "peak memory"],
  ];
  for (const [value, label] of figures.filter(Boolean)) byId("figures").append(html("div", {}, html("b", {}, value), label));
  for (const warning of summary.warnings) {
    const advice = ADVICE.find(([phrase]) => warning.includes(phrase));
    byId("warnings").append(html("p", {}, capitalised(warning)), advice ? note(advice[1]) : "");
    byId("warnings").hidden = false;
  }
}

// Classes that got surfels, the largest first. Hues a golden angle apart stay distinct.
const classes = (data.classes ?? []).filter((entry) => entry.surfels > 0).sort((a, b) => b.surfels - a.surfels);
const classColours = new Map(classes.map(({ label }, rank) =>
  [label, [0, 1, 2].map((channel) => Math.round(150 + 105 * Math.cos(2.4 * rank + 2.094 * channel)))]));

function showClasses() {
  if (!data.classes) return;
  const swatch = (label) => html("i", { class: "swatch", style: `color: rgb(${classColours.get(label)})` });
  byId("classes").append(classes.length === 0 ? note("No surfel got a class.") :
    table(["Class", "Label", "Surfels"], classes.map(({ label, name, surfels }) => [html("span", {}, swatch(label), name), label, surfels])));
  byId("classes").hidden = byId("label-toggle").hidden = false;
}

function hideStage(reason) {
  byId("no-view").textContent = reason;
  for (const id of ["frame", "controls", "no-view"]) byId(id).hidden = id !== "no-view";
}

async function showStage() {
  const packed = byId("model").textContent;
  if (!packed) return hideStage("This run stopped before the model was made.");
  const painter = makePainter(byId("view"));
  if (!painter) return hideStage("This browser has no WebGL. preview.png shows the model.");
  const labels = Array.from({ length: (data.labels?.length ?? 0) / 4 }, (_, i) => ({
    point: upright(data.labels.slice(4 * i, 4 * i + 3).map((millimetres) => millimetres / 1000)),
    normal: summary.model_from_world.slice(0, 3).map((row) => dot(row, data.normals.slice(3 * i, 3 * i + 3))),
    colour: classColours.get(data.labels[4 * i + 3]).map((level) => level / 255),
  }));
  const loops = accepted.flatMap((loop) => loop.ends ?? []).map(upright);
  return showModel(byId("view"), painter, await readModel(packed), { path: data.path.map(upright), loops, labels, pins: pinsOnModel() });
}

// From above, where the model says which way that is.
function showTrajectory() {
  const estimate = data.compared.length > 0 ? data.compared.map((pose) => pose.estimate) : data.path;
  if (estimate.length === 0) return byId("trajectory").append(note("There are no poses yet."));
  const flat = (positions) => positions.map(summary.model_from_world ? upright : ([x, y, z]) => [x, -y, -z]).map(([x, , z]) => [x, -z]);
  byId("trajectory").append(chart([
    { name: "Reference", style: "reference", points: flat(data.compared.map((pose) => pose.reference)) },
    { name: "Estimate", style: "path", points: flat(estimate) },
  ], { xLabel: "x (m)", yLabel: "y (m), from above", height: 330, sameScale: true }));
}

function showError() {
  if (data.compared.length === 0) return byId("error").append(note("There are no reference poses to compare with."));
  const points = data.compared.map(({ frame, estimate, reference }) =>
    [frame, 100 * Math.hypot(...estimate.map((value, axis) => value - reference[axis]))]);
  const yRange = [0, 1.05 * extent(points.map((point) => point[1]))[1]];
  byId("error").append(chart([{ name: "Distance from the reference", style: "path", points }], { xLabel: "frame", yLabel: "cm", yRange }));
}

function showStages() {
  const longest = Math.max(...summary.stages.map((stage) => stage.seconds));
  const time = ({ status, seconds }) => status === "cached" ? "cached" :
    html("span", {}, html("span", { class: "bar", style: `width: ${2 + (120 * seconds) / longest}px` }), `${seconds.toFixed(2)} s`);
  byId("stages").append(table(["Stage", "Time", "Poses", "ATE"], summary.stages.map((stage) =>
    [stage.name, time(stage), stage.posed_frames ?? "", "ate_rmse_m" in stage ? centimetres(stage.ate_rmse_m) : ""])));
}

function showTracking() {
  if (data.tracking.length === 0) return byId("tracking").append(note("Odometry has not run yet."));
  const where = (statuses, value) => data.tracking.flatMap((frame, i) => (statuses.includes(frame.status) ? [[i, value(frame)]] : []));
  const tracked = ["tracked", "unconstrained"];
  byId("tracking").append(chart([
    { name: "Depth that agrees", style: "blue", points: where(tracked, (frame) => 100 * frame.agreement) },
    { name: "Overlap with the keyframe", style: "reference", points: where(tracked, (frame) => 100 * frame.overlap) },
    { name: "Segment starts", style: "loop", marks: true, points: where(["start"], () => 0) },
    { name: "Unconstrained", style: "path", marks: true, points: where(["unconstrained"], () => 0) },
    { name: "By the recorder's poses", style: "blue", marks: true, points: where(["bridged"], () => 0) },
    { name: "Lost", style: "bad", marks: true, points: where(["lost"], () => 0) },
  ], { xLabel: "frame", yLabel: "%", yRange: [0, 100] }));
}

function showLoops() {
  if (data.loops.length === 0) return byId("loops").append(note("No pair of submaps was tried."));
  const percent = (share) => (share > 0 ? `${(100 * share).toFixed(0)}%` : "–");
  const list = html("div", {});
  const buttons = ["all", ...new Set([...accepted, ...data.loops].map((loop) => loop.verdict))].map((verdict) => {
    const loops = data.loops.filter((loop) => verdict === "all" || loop.verdict === verdict);
    const button = html("button", {}, `${verdict} · ${loops.length}`);
    button.addEventListener("click", () => {
      for (const other of buttons) other.setAttribute("aria-pressed", other === button);
      list.replaceChildren(table(["Submaps", "Verdict", "Guess from", "Overlap", "Depth agreement", "Colour correlation"], loops.map((loop) => [
        `${loop.source} and ${loop.target}`, html("span", { class: loop.verdict === "accepted" ? "loop" : "bad" }, loop.verdict),
        loop.guess, percent(loop.overlap), percent(loop.agreement), percent(loop.correlation)])));
    });
    return button;
  });
  byId("loops").append(...buttons, list);
  buttons[0].click();
}

for (const show of [showVerdict, showRooms, showFigures, showClasses, showTrajectory, showError, showStages, showTracking, showLoops]) show();
const stageShown = showStage().then(showDoubts);

// The top of the page: the verdict, the model, its rooms and its doubts.
const note = (text) => html("p", { class: "muted" }, text);
const capitalised = (text) => text[0].toUpperCase() + text.slice(1);
const doubts = summary.doubts ?? [];
const rooms = data.rooms ?? [];

function showVerdict() {
  document.title = `${data.name} · reconstruct`;
  byId("name").textContent = data.name;
  if (!summary.verdict) return;
  const meaning = doubts.length === 0 ? "the model explains the recording" : doubts[0].cause;
  const more = doubts.length > 1 ? `, and ${doubts.length - 1} more below` : "";
  byId("verdict").append(html("b", { class: summary.verdict === "good" ? "loop" : "bad" }, `Verdict: ${summary.verdict}`), ` · ${meaning}${more}`);
  byId("verdict").hidden = false;
}

const sidesOf = ({ outline }) => [0, 1].map((axis) => extent(outline.map((corner) => corner[axis])));

function showRooms() {
  if (rooms.length === 0) return;
  byId("rooms").append(table(["Room", "Size", "Area", "Ceiling"], rooms.map((room, i) => [
    i + 1, `${sidesOf(room).map(([low, high]) => (high - low).toFixed(2)).join(" × ")} m`,
    `${room.area_m2.toFixed(1)} m²${room.closed ? "" : " as far as seen"}`, room.ceiling_m ? `${room.ceiling_m.toFixed(2)} m` : "not seen"])),
  note("The size is that of the box around a room. For each wall, export the run with --format plan."));
  byId("rooms").hidden = false;
}

// `lookAt` turns the model to a place; it is missing where no model is shown.
function showDoubts(lookAt) {
  doubts.forEach(({ cause, remedy, place, frames }, i) => {
    const button = html("button", {}, `Doubt ${i + 1}`);
    button.addEventListener("click", () => {
      lookAt?.(upright(place));
      byId("stage").scrollIntoView();
    });
    byId("doubts").append(html("p", {}, button, `${capitalised(cause)} (frames ${frames.join(" to ")})`), note(capitalised(remedy)));
  });
  byId("doubts").hidden = doubts.length === 0;
}

const pinsOnModel = () => [
  ...rooms.map((room, i) => {
    const [x, y] = sidesOf(room).map(([low, high]) => (low + high) / 2);
    return { place: [x, room.floor_m, -y], text: `${i + 1}: ${room.area_m2.toFixed(1)} m²`, kind: "room" };
  }),
  ...doubts.map(({ place }, i) => ({ place: upright(place), text: `Doubt ${i + 1}`, kind: "doubt" })),
];

function extent(values) {
  const low = values.reduce((a, b) => Math.min(a, b), Infinity);
  const high = values.reduce((a, b) => Math.max(a, b), -Infinity);
  return high > low ? [low, high] : [low, low + 1];
}

// About five round values in a range.
function ticks([low, high]) {
  const power = 10 ** Math.floor(Math.log10((high - low) / 4));
  const step = power * [1, 2, 5, 10].find((factor) => (high - low) / (power * factor) <= 7);
  const values = [];
  for (let i = Math.ceil(low / step); i * step <= high; ++i) values.push(Number((i * step).toPrecision(6)));
  return values;
}

// Each series is {name, style, points: [[x, y], ...]}; with `marks`, its points are drawn as upright ticks.
function chart(series, { xLabel, yLabel, height = 230, yRange, sameScale }) {
  const [width, left, right, top, bottom] = [540, 46, 10, 22, 38];
  const [innerWidth, innerHeight] = [width - left - right, height - top - bottom];
  const points = series.flatMap((one) => one.points);
  let xs = extent(points.map((point) => point[0]));
  let ys = yRange ?? extent(points.map((point) => point[1]));
  if (sameScale) {
    const perPixel = 1.08 * Math.max((xs[1] - xs[0]) / innerWidth, (ys[1] - ys[0]) / innerHeight);
    const widened = ([low, high], pixels) => [-1, 1].map((side) => (low + high + side * perPixel * pixels) / 2);
    [xs, ys] = [widened(xs, innerWidth), widened(ys, innerHeight)];
  }
  const x = (value) => (left + ((value - xs[0]) / (xs[1] - xs[0])) * innerWidth).toFixed(1);
  const y = (value) => (top + ((ys[1] - value) / (ys[1] - ys[0])) * innerHeight).toFixed(1);

  const picture = svg("svg", { viewBox: `0 0 ${width} ${height}`, role: "img" },
    svg("text", { x: 0, y: 12 }, yLabel),
    svg("text", { x: width - right, y: height - 4, "text-anchor": "end" }, xLabel));
  for (const value of ticks(xs)) {
    picture.append(svg("line", { x1: x(value), x2: x(value), y1: top, y2: height - bottom }),
      svg("text", { x: x(value), y: height - bottom + 16, "text-anchor": "middle" }, value));
  }
  for (const value of ticks(ys)) {
    picture.append(svg("line", { x1: left, x2: width - right, y1: y(value), y2: y(value) }),
      svg("text", { x: left - 6, y: y(value), dy: 4, "text-anchor": "end" }, value));
  }
  const shown = series.filter((one) => one.points.length > 0);
  for (const { style, points, marks } of shown) {
    const steps = points.map(([a, b], i) => (marks ? `M${x(a)} ${y(b)}v-14` : `${i ? "L" : "M"}${x(a)} ${y(b)}`));
    picture.append(svg("path", { class: style, d: steps.join("") }));
  }
  const legend = shown.map(({ name, style }) => html("span", {}, html("i", { class: style }), name));
  return html("div", {}, picture, html("div", { class: "legend" }, ...legend));
}

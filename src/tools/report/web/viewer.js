// Points and lines share one program. The camera frame has y down and z forward, as everywhere else.
const VERTEX_SHADER = `
  attribute vec3 position, normal, colour;
  uniform mat3 turn;
  uniform vec3 shift;
  uniform vec2 focal;
  uniform float unit, range, pointSize, colourful;
  varying vec3 lit;
  void main() {
    vec3 point = turn * (unit * position) + shift;
    float facing = pointSize > 0.0 ? -dot(turn * normal, normalize(point)) : 1.0;
    lit = pointSize > 0.0 ? mix(vec3(0.15 + 0.75 * facing), (0.78 + 0.3 * facing) * colour, colourful) : colour;
    float depth = point.z - 0.02 * range;  // Surfaces that face away are clipped, which opens rooms up.
    gl_Position = facing < 0.0 ? vec4(0, 0, 2, 1) : vec4(focal * point.xy, depth, point.z);
    gl_PointSize = max(1.5, pointSize / point.z);
  }`;
const FRAGMENT_SHADER = "precision mediump float; varying vec3 lit; void main() { gl_FragColor = vec4(lit, 1); }";

// The layout is that of pack_overview().
function unpackModel(text) {
  const letters = atob(text);
  const bytes = new Uint8Array(letters.length).map((_, i) => letters.charCodeAt(i));
  const [, spacing, radius, unit, ...rows] = new Float32Array(bytes.buffer, 0, 16);
  const toStage = ([x, y, z]) => [0, 4, 8].map((i) => rows[i] * x + rows[i + 1] * y + rows[i + 2] * z + rows[i + 3]);
  return { spacing, radius, unit, toStage, points: bytes.subarray(64), count: (bytes.length - 64) / 12 };
}

function linkProgram(gl) {
  const program = gl.createProgram();
  for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  ["position", "normal", "colour"].forEach((name, index) => gl.bindAttribLocation(program, index, name));
  gl.linkProgram(program);
  gl.useProgram(program);
  return program;
}

// Column-major: a turn about y, then about x.
function rotation({ yaw, pitch }) {
  const [a, b, c, d] = [Math.cos(yaw), Math.sin(yaw), Math.cos(pitch), Math.sin(pitch)];
  return [a, d * b, -c * b, 0, c, d, b, -d * a, c * a];
}

function followPointer(canvas, camera, draw) {
  canvas.addEventListener("pointerdown", (event) => canvas.setPointerCapture(event.pointerId));
  canvas.addEventListener("pointermove", ({ buttons, shiftKey, movementX, movementY }) => {
    if (!buttons) return;
    if (shiftKey || buttons > 1) {
      camera.shift[0] += (movementX * camera.shift[2]) / (1.5 * canvas.clientHeight);
      camera.shift[1] += (movementY * camera.shift[2]) / (1.5 * canvas.clientHeight);
    } else {
      camera.yaw -= movementX / 200;
      camera.pitch += movementY / 200;
    }
    draw();
  });
  canvas.addEventListener("contextmenu", (event) => event.preventDefault());
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    camera.shift[2] *= 1.12 ** Math.sign(event.deltaY);
    draw();
  }, { passive: false });
}

// `tints` has an RGB colour for some of the points.
function tinted(points, tints) {
  const copy = points.slice();
  tints.forEach((tint, i) => tint && copy.set(tint, 12 * i + 9));
  return copy;
}

// `path` is a list of positions and `loops` a flat list of their ends, in the world frame. False without WebGL.
function showModel(canvas, model, tints, path, loops) {
  const gl = canvas.getContext("webgl", { preserveDrawingBuffer: true });
  if (!gl) return false;
  const program = linkProgram(gl);
  const uniform = (name) => gl.getUniformLocation(program, name);
  const upload = (values) => {
    const buffer = gl.createBuffer();
    gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ARRAY_BUFFER, values, gl.STATIC_DRAW);
    return buffer;
  };
  const points = upload(model.points);
  const labelled = tints.length > 0 ? upload(tinted(model.points, tints)) : points;
  const lines = [[loops, "show-loops", gl.LINES, [0.2, 0.85, 0.75], 0.25],
    [path, "show-path", gl.LINE_STRIP, [1, 0.48, 0.16], 1]]
    .map(([ends, ...rest]) => [upload(new Float32Array(ends.flatMap(model.toStage))), ends.length, ...rest]);
  const camera = { yaw: 0.26, pitch: 0.49, shift: [0, 0, 2.6 * model.radius] };

  function drawPoints() {
    gl.enable(gl.DEPTH_TEST);
    gl.disable(gl.BLEND);
    gl.bindBuffer(gl.ARRAY_BUFFER, byId("show-labels").checked ? labelled : points);
    [[gl.SHORT, false, 0], [gl.BYTE, true, 6], [gl.UNSIGNED_BYTE, true, 9]].forEach(([type, scaled, offset], index) => {
      gl.enableVertexAttribArray(index);
      gl.vertexAttribPointer(index, 3, type, scaled, 12, offset);
    });
    gl.uniform1f(uniform("unit"), model.unit);
    gl.uniform1f(uniform("pointSize"), 1.5 * model.spacing * 1.5 * canvas.height);
    gl.uniform1f(uniform("colourful"), byId("show-colour").checked);
    gl.drawArrays(gl.POINTS, 0, model.count);
  }

  function drawLines() {
    gl.disable(gl.DEPTH_TEST);
    gl.enable(gl.BLEND);
    gl.blendFunc(gl.CONSTANT_ALPHA, gl.ONE_MINUS_CONSTANT_ALPHA);
    [1, 2].forEach((index) => gl.disableVertexAttribArray(index));
    gl.uniform1f(uniform("unit"), 1);
    gl.uniform1f(uniform("pointSize"), 0);
    for (const [buffer, count, toggle, mode, colour, opacity] of lines) {
      if (count < 2 || !byId(toggle).checked) continue;
      gl.bindBuffer(gl.ARRAY_BUFFER, buffer);
      gl.vertexAttribPointer(0, 3, gl.FLOAT, false, 0, 0);
      gl.vertexAttrib3fv(2, colour);
      gl.blendColor(0, 0, 0, opacity);
      gl.drawArrays(mode, 0, count);
    }
  }

  function draw() {
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.clearColor(24 / 255, 28 / 255, 36 / 255, 1);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix3fv(uniform("turn"), false, rotation(camera));
    gl.uniform3fv(uniform("shift"), camera.shift);
    gl.uniform2f(uniform("focal"), (3 * canvas.height) / canvas.width, -3);
    gl.uniform1f(uniform("range"), camera.shift[2]);
    drawPoints();
    drawLines();
  }

  followPointer(canvas, camera, draw);
  byId("controls").addEventListener("change", draw);
  addEventListener("resize", draw);
  draw();
  return true;
}

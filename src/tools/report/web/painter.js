// Surfaces, lines and points share one program. The eye's frame has y up, and looks along -z.
const VERTEX_SHADER = `
  attribute vec3 position, normal, colour;
  attribute vec2 coordinates;
  attribute float poorly;
  uniform mat3 turn;
  uniform vec3 eye;
  uniform vec2 focal;
  uniform float near, pointSize, lift, shaded;
  varying vec3 tint, spot;
  varying vec2 place;
  varying float warning;
  void main() {
    vec3 point = (1.0 - lift) * (turn * (position - eye));
    tint = shaded > 0.0 ? vec3(0.15 + 0.75 * abs(dot(normalize(1e6 * normal), normalize(position - eye)))) : colour;
    place = coordinates;
    spot = position;
    warning = poorly;
    gl_Position = vec4(focal * point.xy, -point.z - 2.0 * near, -point.z);
    gl_PointSize = pointSize;
    if (lift > 0.0) {
      float facing = dot(normalize(normal), normalize(eye - position));
      tint *= 0.5 + 0.5 * facing;
      if (facing < 0.0) gl_Position.z = 2.0 * abs(gl_Position.w);  // Clipped, like a triangle that faces away.
    }
  }`;
const FRAGMENT_SHADER = `
  precision highp float;
  uniform sampler2D photograph;
  uniform vec3 lowest, highest;
  uniform float textured, marked, clipped;
  varying vec3 tint, spot;
  varying vec2 place;
  varying float warning;
  void main() {
    if (clipped > 0.0 && clamp(spot, lowest, highest) != spot) discard;
    vec3 own = mix(mix(tint, texture2D(photograph, place).rgb, textured), vec3(1, 0.66, 0), 0.65 * warning);
    gl_FragColor = vec4(mix(own, vec3(1, 0.1, 0.8), 0.6 * marked), 1);
  }`;
const ATTRIBUTES = { position: 3, normal: 3, colour: 3, coordinates: 2, poorly: 1 };

function linkProgram(gl) {
  const program = gl.createProgram();
  for (const [kind, source] of [[gl.VERTEX_SHADER, VERTEX_SHADER], [gl.FRAGMENT_SHADER, FRAGMENT_SHADER]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, source);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  Object.keys(ATTRIBUTES).forEach((name, index) => gl.bindAttribLocation(program, index, name));
  gl.linkProgram(program);
  gl.useProgram(program);
  return program;
}

// WebGL makes the smaller copies of a texture only if its sides are powers of two.
function uploadTexture(gl, image) {
  const side = (pixels) => Math.min(2 ** Math.ceil(Math.log2(pixels)), gl.getParameter(gl.MAX_TEXTURE_SIZE));
  const stretched = html("canvas", { width: side(image.width), height: side(image.height) });
  stretched.getContext("2d").drawImage(image, 0, 0, stretched.width, stretched.height);
  const texture = gl.createTexture();
  gl.bindTexture(gl.TEXTURE_2D, texture);
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGB, gl.RGB, gl.UNSIGNED_BYTE, stretched);
  gl.generateMipmap(gl.TEXTURE_2D);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
  return texture;
}

// Null without WebGL. Each of surface() and marks() uploads something, and returns the function that draws it.
function makePainter(canvas) {
  const gl = canvas.getContext("webgl", { preserveDrawingBuffer: true });
  if (!gl?.getExtension("OES_element_index_uint")) return null;
  const program = linkProgram(gl);
  const uniform = (name) => gl.getUniformLocation(program, name);
  const set = (values) => Object.entries(values).forEach(([name, value]) => gl.uniform1f(uniform(name), value));
  const upload = (values, kind = gl.ARRAY_BUFFER) => {
    const buffer = gl.createBuffer();
    gl.bindBuffer(kind, buffer);
    gl.bufferData(kind, values, gl.STATIC_DRAW);
    return buffer;
  };
  const bind = (buffers) => Object.entries(ATTRIBUTES).forEach(([name, size], index) => {
    if (!buffers[name]) return gl.disableVertexAttribArray(index);
    gl.enableVertexAttribArray(index);
    gl.bindBuffer(gl.ARRAY_BUFFER, buffers[name]);
    gl.vertexAttribPointer(index, size, gl.FLOAT, false, 0, 0);
  });
  uploadTexture(gl, html("canvas", { width: 1, height: 1 }));  // The shader always reads one.
  gl.enable(gl.CULL_FACE);  // Surfaces that face away are left out, which opens rooms up.
  gl.enable(gl.BLEND);
  gl.blendFunc(gl.CONSTANT_ALPHA, gl.ONE_MINUS_CONSTANT_ALPHA);

  function begin({ axes, eye, focal, distance }, [lowest, highest]) {
    [canvas.width, canvas.height] = [canvas.clientWidth * devicePixelRatio, canvas.clientHeight * devicePixelRatio];
    gl.viewport(0, 0, canvas.width, canvas.height);
    gl.clearColor(0, 0, 0, 0);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix3fv(uniform("turn"), false, [0, 1, 2].flatMap((i) => axes.map((axis) => axis[i])));
    gl.uniform3fv(uniform("eye"), eye);
    gl.uniform2fv(uniform("focal"), focal);
    gl.uniform3fv(uniform("lowest"), lowest);
    gl.uniform3fv(uniform("highest"), highest);
    set({ near: 0.01 * distance });
  }

  function surface(piece) {
    const buffers = { position: upload(piece.positions), coordinates: piece.image && upload(piece.coordinates) };
    const corners = upload(piece.corners, gl.ELEMENT_ARRAY_BUFFER);
    const texture = piece.image && uploadTexture(gl, piece.image);
    return (colourful, marksFilled, marksPoorly) => {
      const textured = Boolean(colourful && texture);
      if (textured) gl.bindTexture(gl.TEXTURE_2D, texture);
      else buffers.normal ??= upload(normalsOf(piece));
      if (marksPoorly) buffers.poorly ??= upload(seenPoorly(piece));
      bind({ ...buffers, poorly: marksPoorly && buffers.poorly });
      set({ textured, shaded: !textured, lift: 0, clipped: 1 });
      gl.enable(gl.DEPTH_TEST);
      gl.blendColor(0, 0, 0, 1);
      gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, corners);
      gl.drawElements(gl.TRIANGLES, piece.measured, gl.UNSIGNED_INT, 0);
      set({ marked: marksFilled });
      gl.drawElements(gl.TRIANGLES, piece.corners.length - piece.measured, gl.UNSIGNED_INT, 4 * piece.measured);
      set({ marked: 0 });
    };
  }

  // They show through the model, unless they have `normals`, and so lie on it.
  function marks(mode, points, colours, { opacity = 1, size = 3, normals } = {}) {
    const buffers = { position: upload(new Float32Array(points.flat())), colour: upload(new Float32Array(points.flatMap(colours))) };
    const onSurface = Boolean(normals);
    if (onSurface) buffers.normal = upload(new Float32Array(normals.flat()));
    return () => {
      bind(buffers);
      set({ textured: 0, shaded: 0, clipped: onSurface, lift: onSurface ? 0.01 : 0, pointSize: size * devicePixelRatio });
      gl[onSurface ? "enable" : "disable"](gl.DEPTH_TEST);
      gl.blendColor(0, 0, 0, opacity);
      if (points.length > 0) gl.drawArrays(gl[mode], 0, points.length);
    };
  }

  return { begin, surface, marks };
}

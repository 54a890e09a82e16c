// A canvas that shows millimetres with Y up, and that pans and zooms by mouse, touch and keys.

/** @typedef {{scale: number, x: number, y: number}} Camera Pixels to the millimetre, and what is in the middle. */
/** @typedef {{move: (at: number[]) => void, drop: () => void, cancel: () => void}} Grip Something that is dragged. */

const SCALES = { least: 1e-4, most: 2000 };
const ZOOM_STEP = { wheel: 1.2, key: 1.4 };
/** In pixels: one step of panning by key, the most that a tap may slip, and the longest scale bar. */
const PAN_STEP = 60;
const TAP_SLIP = 6;
const LONGEST_BAR = 200;
/** The share of the canvas that a fitted picture takes. */
const FITTED = 0.92;

export class SheetView {
  /** @param {HTMLCanvasElement} canvas @param {() => void} redraw @param {Camera} camera */
  constructor(canvas, redraw, camera = { scale: 1, x: 0, y: 0 }) {
    this.canvas = canvas;
    this.redraw = redraw;
    this.camera = camera;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    /** @type {Record<string, () => void>} */
    this.keys = {
      "+": () => this.zoom(ZOOM_STEP.key),
      "=": () => this.zoom(ZOOM_STEP.key),
      "-": () => this.zoom(1 / ZOOM_STEP.key),
      w: () => this.pan(0, PAN_STEP),
      s: () => this.pan(0, -PAN_STEP),
      a: () => this.pan(PAN_STEP, 0),
      d: () => this.pan(-PAN_STEP, 0),
    };
  }

  /** Wipes the canvas, and goes on in millimetres. */
  begin() {
    const { canvas, pen } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((side) =>
      Math.round(side * devicePixelRatio),
    );
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    pen.resetTransform();
    pen.clearRect(0, 0, width, height);
    this.inMillimetres();
  }

  inMillimetres() {
    const [ratio, scale, [x, y]] = [devicePixelRatio, this.camera.scale, this.onScreen([0, 0])];
    this.pen.setTransform(scale * ratio, 0, 0, -scale * ratio, x * ratio, y * ratio);
  }

  inPixels() {
    this.pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    this.pen.setLineDash([]);
  }

  /** @param {number[]} at */
  onScreen([x, y]) {
    const { camera, canvas } = this;
    return [
      canvas.clientWidth / 2 + (x - camera.x) * camera.scale,
      canvas.clientHeight / 2 - (y - camera.y) * camera.scale,
    ];
  }

  /** The width and the dashes are pixels. @param {Path2D} path @param {string} colour @param {number} width @param {number[]} dashes */
  stroke(path, colour, width, dashes = []) {
    Object.assign(this.pen, {
      strokeStyle: colour,
      lineWidth: width / this.camera.scale,
      lineCap: "round",
      lineJoin: "round",
    });
    this.pen.setLineDash(dashes.map((dash) => dash / this.camera.scale));
    this.pen.stroke(path);
  }

  /** The radius is pixels. @param {number[]} at @param {number} radius */
  dot([x, y], radius) {
    const path = new Path2D();
    path.arc(x, y, radius / this.camera.scale, 0, 2 * Math.PI);
    return path;
  }

  /** In the pen's colour and font, once that works in pixels. @param {{name: string, size: number}} unit */
  scaleBar({ name, size }) {
    const [pixels, bottom] = [size * this.camera.scale, this.canvas.clientHeight];
    const length = 10 ** Math.floor(Math.log10(LONGEST_BAR / pixels));
    this.pen.fillRect(12, bottom - 12, length * pixels, 2);
    this.pen.fillText(`${+length.toPrecision(1)} ${name}`, 12, bottom - 17);
  }

  /** About a point that is given in pixels from the middle. @param {number} factor */
  zoom(factor, dx = 0, dy = 0) {
    const { camera } = this;
    const scale = Math.min(SCALES.most, Math.max(SCALES.least, camera.scale * factor));
    const shift = 1 / camera.scale - 1 / scale;
    Object.assign(camera, { scale, x: camera.x + dx * shift, y: camera.y - dy * shift });
    this.redraw();
  }

  /** @param {number} dx @param {number} dy */
  pan(dx, dy) {
    const { camera } = this;
    Object.assign(camera, { x: camera.x - dx / camera.scale, y: camera.y + dy / camera.scale });
    this.redraw();
  }

  /**
   * @param {number[]} frame Left, bottom, width and height.
   * @param {number[]} clear The pixels to leave at each side, and above and below, unless that is over half the picture.
   */
  fit([left, bottom, width, height], clear = [0, 0]) {
    const [across, up] = [this.canvas.clientWidth, this.canvas.clientHeight].map((pixels, axis) =>
      Math.min(FITTED * pixels, Math.max(pixels / 2, pixels - 2 * clear[axis])),
    );
    const scale = Math.min(across / (width || 1), up / (height || 1));
    Object.assign(this.camera, { scale: scale || 1, x: left + width / 2, y: bottom + height / 2 });
    this.redraw();
  }

  /**
   * One pointer pans, unless `grab` has something for it to drag. Two pointers zoom.
   * @param {(at: number[]) => void} tap @param {(at: number[]) => Grip | null} grab
   */
  listen(tap, grab = () => null) {
    const { canvas, camera } = this;
    /** @type {Map<number, number[]>} */
    const pointers = new Map();
    /** @type {Grip | null} */
    let grip = null;
    let slip = 0;
    /** @param {MouseEvent} event */
    const fromMiddle = (event) => [event.offsetX - canvas.clientWidth / 2, event.offsetY - canvas.clientHeight / 2];
    /** @param {number[]} pixels */
    const onSheet = ([dx, dy]) => [camera.x + dx / camera.scale, camera.y - dy / camera.scale];
    const letGo = () => {
      grip?.cancel();
      grip = null;
    };
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, fromMiddle(event));
      slip = pointers.size > 1 ? Infinity : 0;
      letGo();
      if (pointers.size === 1 && event.button === 0) grip = grab(onSheet(fromMiddle(event)));
    };
    canvas.onpointermove = (event) => {
      const [before, now] = [pointers.get(event.pointerId), fromMiddle(event)];
      if (!before) return;
      const other = [...pointers.values()].find((pointer) => pointer !== before);
      pointers.set(event.pointerId, now);
      slip += Math.hypot(now[0] - before[0], now[1] - before[1]);
      if (other) {
        const [was, is] = [before, now].map(([x, y]) => Math.hypot(x - other[0], y - other[1]) || 1);
        this.zoom(is / was, other[0], other[1]);
      } else if (!grip) this.pan(now[0] - before[0], now[1] - before[1]);
      else if (slip >= TAP_SLIP) grip.move(onSheet(now));
    };
    canvas.onpointerup = (event) => {
      if (!pointers.delete(event.pointerId)) return;
      if (slip < TAP_SLIP) {
        letGo();
        tap(onSheet(fromMiddle(event)));
      }
      grip?.drop();
      grip = null;
    };
    canvas.onpointercancel = (event) => {
      pointers.delete(event.pointerId);
      letGo();
    };
    canvas.onwheel = (event) => {
      event.preventDefault();
      const [dx, dy] = fromMiddle(event);
      this.zoom(event.deltaY < 0 ? ZOOM_STEP.wheel : 1 / ZOOM_STEP.wheel, dx, dy);
    };
  }
}

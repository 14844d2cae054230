// A picture of the queue: sources, buffer, threshold and servers. It is both the sketch and the animation.
import { h } from "../dom.js";
import { onRepaint } from "../theme.js";

const MOST_SOURCES = 24;
const MOST_SERVERS = 12;
const FLIGHT_MS = 320;
/** A drop stays in sight for longer than a packet's flight. */
const DROP_MS = 700;

/** @typedef {[number, number]} Spot */

export class SceneCanvas {
  #canvas = h("canvas", { role: "img", "aria-label": "The queue" });
  element = h("div", { class: "canvas scene" }, this.#canvas);
  /** @type {{ outline: Outline, scene?: Scene } | undefined} */
  #shown;
  /** @type {(SceneEvent & { since: number })[]} */
  #flights = [];
  #look = { width: 0, height: 0, em: 16, ink: "", muted: "", line: "", paper: "", bad: "", streams: [""] };

  constructor() {
    onRepaint(this.element, () => {
      const style = getComputedStyle(this.element);
      const color = (/** @type {string} */ name) => style.getPropertyValue(`--${name}`);
      const { clientWidth: width, clientHeight: height } = this.element;
      const em = Math.min(parseFloat(style.fontSize), width / 27, height / 6);
      const streams = Array.from({ length: 8 }, (_, index) => color(`series-${index}`));
      this.#look = {
        width,
        height,
        em,
        ink: color("ink"),
        muted: color("muted"),
        line: color("line"),
        paper: color("paper"),
        bad: color("bad"),
        streams,
      };
      this.#paint();
    });
  }

  /** @param {Outline} outline @param {Scene} [scene] Without one, the picture is a sketch. @param {SceneEvent[]} [events] To be shown in flight. */
  show(outline, scene, events = []) {
    const now = performance.now();
    this.#flights = [
      ...this.#flights.filter(({ since }) => now - since < DROP_MS),
      ...events.map((event) => ({ ...event, since: now })),
    ].slice(-40);
    this.#shown = { outline, scene };
    const places = outline.capacity === null ? "an unlimited queue" : `room for ${outline.capacity} in all`;
    this.#canvas.setAttribute(
      "aria-label",
      `${outline.streams.join(", ")} feeding ${outline.servers} server${outline.servers > 1 ? "s" : ""}, with ${places}`,
    );
    this.#paint();
  }

  clear() {
    this.#shown = undefined;
    this.#canvas.getContext("2d")?.clearRect(0, 0, this.#look.width, this.#look.height);
  }

  #paint() {
    const { width, height, em } = this.#look;
    const pen = this.#canvas.getContext("2d");
    if (!this.#shown || !pen || !width || !height) return;
    const [across, down] = [width, height].map((length) => Math.round(length * devicePixelRatio));
    if (this.#canvas.width !== across || this.#canvas.height !== down)
      [this.#canvas.width, this.#canvas.height] = [across, down];
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    pen.clearRect(0, 0, width, height);
    Object.assign(pen, {
      font: `${em}px system-ui, sans-serif`,
      textBaseline: "middle",
      lineWidth: Math.max(1.5, em / 9),
      lineCap: "round",
    });
    const { outline, scene } = this.#shown;
    const middle = height / 2 - 0.3 * em;
    const [left, right] = [Math.max(0.24 * width, 9.5 * em), width - Math.max(0.17 * width, 5.5 * em)];
    const sources = this.#drawSources(pen, outline, scene, [left, middle]);
    this.#drawBuffer(pen, outline, scene, left, right, middle);
    const server = this.#drawServers(pen, outline, scene, right, middle);
    this.#drawFlights(pen, sources, [left, middle], server);
  }

  /** @param {number} stream */
  #color(stream) {
    return this.#look.streams[stream % this.#look.streams.length];
  }

  /** @param {CanvasRenderingContext2D} pen @param {string} text @param {Spot} at @param {CanvasTextAlign} align @param {string} color @param {number} [room] */
  #text(pen, text, [x, y], align, color, room) {
    Object.assign(pen, { textAlign: align, fillStyle: color });
    pen.fillText(text, x, y, room);
  }

  /** @param {CanvasRenderingContext2D} pen @param {Spot} from @param {Spot} to @param {string} color */
  #line(pen, from, to, color) {
    pen.strokeStyle = color;
    pen.beginPath();
    pen.moveTo(...from);
    pen.lineTo(...to);
    pen.stroke();
  }

  /** @param {CanvasRenderingContext2D} pen @param {Spot} at @param {number} radius @param {string} edge @param {string} inside */
  #disc(pen, at, radius, edge, inside, strength = 1) {
    pen.beginPath();
    pen.arc(...at, radius, 0, 2 * Math.PI);
    pen.fillStyle = this.#look.paper;
    pen.fill();
    Object.assign(pen, { fillStyle: inside, globalAlpha: strength });
    pen.fill();
    Object.assign(pen, { strokeStyle: edge, globalAlpha: 1 });
    pen.stroke();
  }

  /** Returns where each stream's packets start. @param {CanvasRenderingContext2D} pen @param {Outline} outline @param {Scene | undefined} scene @param {Spot} entry */
  #drawSources(pen, outline, scene, entry) {
    const { height, em, ink, line, muted } = this.#look;
    const all = scene?.sources ?? outline.streams.map((_, stream) => [stream, 1]);
    const shown = all.slice(0, scene ? MOST_SOURCES : 3);
    const room = height - 2.4 * em;
    const isNamed =
      shown.length * 1.15 * em <= room &&
      new Set(shown.map(([stream]) => stream)).size === shown.length &&
      shown.length <= outline.streams.length;
    const rows = isNamed
      ? shown.length
      : Math.min(shown.length, Math.max(2, Math.floor(room / (1.4 * em))), Math.max(4, Math.ceil(shown.length / 4)));
    const pitch = Math.min(room / rows, 3.2 * em);
    const radius = Math.min(0.42 * pitch, isNamed ? 0.8 * em : 0.55 * em);
    /** @type {Map<number, Spot>} */
    const spots = new Map();
    /** @type {Spot[]} */
    const places = shown.map((_, index) => [
      entry[0] - 2.6 * em - Math.floor(index / rows) * 2.5 * radius,
      entry[1] + ((index % rows) - (rows - 1) / 2) * pitch,
    ]);
    for (const place of places.slice(0, rows)) this.#line(pen, place, entry, line);
    shown.forEach(([stream, activity], index) => {
      this.#disc(
        pen,
        places[index],
        radius,
        this.#color(stream),
        this.#color(stream),
        activity && 0.2 + 0.8 * activity,
      );
      if (isNamed)
        this.#text(
          pen,
          outline.streams[stream],
          [places[index][0] - radius - 0.3 * em, places[index][1]],
          "right",
          ink,
          places[index][0] - radius - 0.4 * em,
        );
      if (activity || !spots.has(stream)) spots.set(stream, places[index]);
    });
    const caption =
      all.length > shown.length
        ? "and more"
        : isNamed
          ? ""
          : outline.streams.length === 1
            ? outline.streams[0]
            : "Sources";
    this.#text(pen, caption, [entry[0] - 2 * em, height - 0.8 * em], "right", muted);
    return spots;
  }

  /** @param {CanvasRenderingContext2D} pen @param {Outline} outline @param {Scene | undefined} scene @param {number} left @param {number} right @param {number} middle */
  #drawBuffer(pen, outline, scene, left, right, middle) {
    const { height, em, ink, line, muted, bad } = this.#look;
    const places = outline.capacity === null ? Infinity : outline.capacity - outline.servers;
    const waiting = Math.max(0, (scene?.present ?? 0) - outline.servers);
    const most = Math.min(Math.floor((right - left) / 5), 100);
    // An unlimited queue is drawn on a scale that doubles when it must; a very long one shows several packets in a cell.
    const span = Math.max(
      1,
      Number.isFinite(places) ? places : 24 * 2 ** Math.max(0, Math.ceil(Math.log2((waiting + 1) / 24))),
    );
    const cells = Math.min(span, most);
    const [half, pitch] = [Math.min(0.2 * height, 2.2 * em), Math.min((right - left) / cells, 3 * em)];
    const start = places ? right - cells * pitch : right;
    this.#line(pen, [left, middle], [start, middle], line);
    for (let cell = 0; cell < cells && places; cell++) {
      const isTaken = (cell * span) / cells < waiting;
      pen.fillStyle = isTaken
        ? this.#color(scene?.packets[outline.servers + Math.floor((cell * span) / cells)] ?? 0)
        : line;
      pen.globalAlpha = isTaken ? 1 : 0.4;
      pen.fillRect(right - (cell + 0.92) * pitch, middle - 0.86 * half, 0.84 * pitch, 1.72 * half);
    }
    pen.globalAlpha = 1;
    for (const side of places ? [-half, half] : [])
      this.#line(pen, [start, middle + side], [right, middle + side], ink);
    if (places) this.#line(pen, [right, middle - half], [right, middle + half], ink);
    const size = !places ? "No waiting room" : Number.isFinite(places) ? `${places} places` : "Unlimited queue";
    const count = Number.isFinite(places) ? `${waiting} of ${places} waiting` : `${waiting} waiting`;
    this.#text(pen, scene && places ? count : size, [(left + right) / 2, middle + half + 0.9 * em], "center", muted);
    if (outline.threshold !== null && outline.threshold - 1 <= places) {
      const x = right - ((outline.threshold - 1) / span) * cells * pitch;
      this.#line(pen, [x, middle - half - 0.3 * em], [x, middle + half], bad);
      this.#text(pen, `Threshold ${outline.threshold}`, [x, middle - half - 0.85 * em], "center", bad);
    }
  }

  /** Returns where served packets start. @param {CanvasRenderingContext2D} pen @param {Outline} outline @param {Scene | undefined} scene @param {number} left @param {number} middle @returns {Spot} */
  #drawServers(pen, { servers }, scene, left, middle) {
    const { width, height, em, ink, line, muted, paper, bad } = this.#look;
    const shown = Math.min(servers, MOST_SERVERS);
    const [rows, busy] = [Math.min(shown, shown > 9 ? 4 : 3), Math.min(scene?.present ?? 0, servers)];
    const columns = Math.ceil(shown / rows);
    const pitch = Math.min((height - 2.4 * em) / rows, (width - left - 1.6 * em) / columns, 4 * em);
    const centre = left + 0.5 * em + (columns * pitch) / 2;
    this.#line(pen, [left, middle], [width - 0.3 * em, middle], line);
    for (const side of [-0.35, 0.35])
      this.#line(pen, [width - 0.7 * em, middle + side * em], [width - 0.3 * em, middle], line);
    for (let server = 0; server < shown; server++) {
      const isBusy = (server * servers) / shown < busy;
      /** @type {Spot} */
      const at = [
        centre + (Math.floor(server / rows) - (columns - 1) / 2) * pitch,
        middle + ((server % rows) - (rows - 1) / 2) * pitch,
      ];
      this.#disc(
        pen,
        at,
        0.43 * pitch,
        scene?.is_congested ? bad : ink,
        isBusy ? this.#color(scene?.packets[server] ?? 0) : paper,
        scene?.is_congested ? 0.4 : 1,
      );
    }
    const label = scene?.is_congested
      ? "Discarding"
      : servers === 1
        ? "Server"
        : scene
          ? `${busy} of ${servers} busy`
          : `${servers} servers`;
    this.#text(
      pen,
      label,
      [centre, middle + (rows * pitch) / 2 + 0.7 * em],
      "center",
      scene?.is_congested ? bad : muted,
      2 * (width - centre),
    );
    return [centre, middle];
  }

  /** @param {CanvasRenderingContext2D} pen @param {Map<number, Spot>} sources @param {Spot} entry @param {Spot} server */
  #drawFlights(pen, sources, entry, server) {
    const { width, height, em, bad } = this.#look;
    const isStill = matchMedia("(prefers-reduced-motion: reduce)").matches;
    for (const { kind, stream, since } of this.#flights) {
      const share = (performance.now() - since) / (kind === "drop" ? DROP_MS : FLIGHT_MS);
      if (share >= 1 || kind === "switch" || (isStill && kind !== "drop")) continue;
      /** @type {Spot[]} */
      const [from, to] =
        kind === "arrive"
          ? [sources.get(stream) ?? entry, entry]
          : kind === "depart"
            ? [server, [width, server[1]]]
            : [entry, [entry[0], height - em]];
      const along = isStill ? 0.8 : kind === "drop" ? 0.25 + 0.75 * share : share;
      const [x, y] = [0, 1].map((axis) => from[axis] + along * (to[axis] - from[axis]));
      pen.fillStyle = this.#color(stream);
      pen.fillRect(x - 0.35 * em, y - 0.35 * em, 0.7 * em, 0.7 * em);
      for (const slant of kind === "drop" ? [-0.6, 0.6] : [])
        this.#line(pen, [x - 0.6 * em, y - slant * em], [x + 0.6 * em, y + slant * em], bad);
    }
  }
}

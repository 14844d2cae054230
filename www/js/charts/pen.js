// The few strokes that a picture of a queue is made of.

/** @typedef {[number, number]} Spot */
/** @typedef {{ width: number, height: number, em: number, ink: string, muted: string, line: string, paper: string, bad: string, streams: string[] }} SceneLook */

export class Pen {
  /** @param {CanvasRenderingContext2D} context @param {SceneLook} look */
  constructor(context, look) {
    this.context = context;
    this.look = look;
    Object.assign(context, {
      font: `${look.em}px system-ui, sans-serif`,
      textBaseline: "middle",
      lineWidth: Math.max(Math.min(1.5, look.em / 6), look.em / 9),
      lineCap: "round",
    });
  }

  /** @param {number} stream */
  color(stream) {
    return this.look.streams[stream % this.look.streams.length];
  }

  /** @param {string} text @param {Spot} at @param {CanvasTextAlign} align @param {string} color @param {number} [room] */
  text(text, [x, y], align, color, room) {
    Object.assign(this.context, { textAlign: align, fillStyle: color });
    this.context.fillText(text, x, y, room);
  }

  /** Centred text that hides what lies behind it. @param {string} text @param {Spot} at @param {string} color @param {string} ground */
  tag(text, [x, y], color, ground) {
    const [{ width }, { em }] = [this.context.measureText(text), this.look];
    this.context.fillStyle = ground;
    this.context.fillRect(x - width / 2 - 0.1 * em, y - 0.55 * em, width + 0.2 * em, 1.1 * em);
    this.text(text, [x, y], "center", color);
  }

  /** A pen for the same canvas, with text and strokes of another size. @param {number} em */
  sized(em) {
    return new Pen(this.context, { ...this.look, em });
  }

  /** @param {Spot} from @param {Spot} to @param {string} color */
  line(from, to, color) {
    this.path([from, to], color);
  }

  /** @param {Spot[]} way @param {string} color */
  path(way, color) {
    const { context } = this;
    context.strokeStyle = color;
    context.beginPath();
    for (const spot of way) context.lineTo(...spot);
    context.stroke();
  }

  /** @param {Spot[]} way @param {string} color */
  arrow(way, color) {
    const [[x, y], tip] = way.slice(-2);
    const [angle, length] = [Math.atan2(tip[1] - y, tip[0] - x), 0.5 * this.look.em];
    /** @type {(turn: number) => Spot} */
    const barb = (turn) => [tip[0] - length * Math.cos(angle + turn), tip[1] - length * Math.sin(angle + turn)];
    this.path(way, color);
    this.path([barb(0.6), tip, barb(-0.6)], color);
  }

  /** Tints a share of a disc, clockwise from the top. @param {Spot} at @param {number} radius @param {string} color @param {number} share */
  slice(at, radius, color, share) {
    const { context } = this;
    context.beginPath();
    context.moveTo(...at);
    context.arc(...at, radius, -Math.PI / 2, 2 * Math.PI * (share - 0.25));
    Object.assign(context, { fillStyle: color, globalAlpha: 0.5 });
    context.fill();
    context.globalAlpha = 1;
  }

  /** @param {Spot} at @param {number} radius @param {string} edge @param {string} inside */
  disc(at, radius, edge, inside, strength = 1) {
    const { context } = this;
    context.beginPath();
    context.arc(...at, radius, 0, 2 * Math.PI);
    context.fillStyle = this.look.paper;
    context.fill();
    Object.assign(context, { fillStyle: inside, globalAlpha: strength });
    context.fill();
    Object.assign(context, { strokeStyle: edge, globalAlpha: 1 });
    context.stroke();
  }
}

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
      lineWidth: Math.max(1.5, look.em / 9),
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

  /** @param {Spot} from @param {Spot} to @param {string} color */
  line(from, to, color) {
    const { context } = this;
    context.strokeStyle = color;
    context.beginPath();
    context.moveTo(...from);
    context.lineTo(...to);
    context.stroke();
  }

  /** @param {Spot} tip @param {string} color @param {boolean} [isDown] */
  arrowhead([x, y], color, isDown) {
    const { em } = this.look;
    for (const side of [-0.35 * em, 0.35 * em])
      this.line(isDown ? [x + side, y - 0.4 * em] : [x - 0.4 * em, y + side], [x, y], color);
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

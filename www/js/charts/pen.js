// The few strokes that a picture of a queue is made of.

/** @import { Point } from "./geometry.js" */

/**
 * The size and the colours of a picture.
 * @typedef {object} SceneLook
 * @property {number} width In CSS pixels.
 * @property {number} height
 * @property {number} em The size of text, in which the parts of a picture are measured.
 * @property {string} ink For outlines and names.
 * @property {string} muted For captions and arrows.
 * @property {string} line For faint lines and empty places.
 * @property {string} paper The background.
 * @property {string} bad For losses and bottlenecks.
 * @property {string[]} streams A colour for each stream of arrivals.
 */

/** The angle between an arrow's shaft and each barb, in radians. */
const BARB_ANGLE = 0.6;

/**
 * The opacity of a source's disc. An idle source is blank, and any other is plainly tinted.
 * @param {number} activity From 0 to 1.
 */
export const opacityOfSource = (activity) => activity && 0.2 + 0.8 * activity;

/** The pens of one canvas share its font and line width, which are those of the pen that was made last. */
export class Pen {
  /** @param {CanvasRenderingContext2D} context @param {SceneLook} look */
  constructor(context, look) {
    this.context = context;
    this.look = look;
    context.font = `${look.em}px system-ui, sans-serif`;
    context.textBaseline = "middle";
    context.lineWidth = Math.max(Math.min(1.5, look.em / 6), look.em / 9);
    context.lineCap = "round";
  }

  /**
   * A pen for the same canvas, with text and strokes of another size.
   * @param {number} em
   */
  sized(em) {
    return new Pen(this.context, { ...this.look, em });
  }

  /** @param {number} stream */
  color(stream) {
    return this.look.streams[stream % this.look.streams.length];
  }

  /**
   * @param {string} text
   * @param {Point} at
   * @param {CanvasTextAlign} align
   * @param {string} color
   * @param {number} [maxWidth] Wider text is squeezed to fit.
   */
  text(text, [x, y], align, color, maxWidth) {
    this.context.textAlign = align;
    this.context.fillStyle = color;
    this.context.fillText(text, x, y, maxWidth);
  }

  /**
   * Centred text that hides what lies behind it.
   * @param {string} text
   * @param {Point} at
   * @param {string} color
   * @param {string} background
   */
  tag(text, [x, y], color, background) {
    const { width } = this.context.measureText(text);
    const { em } = this.look;
    this.rectangle([x - width / 2 - 0.1 * em, y - 0.55 * em], width + 0.2 * em, 1.1 * em, background);
    this.text(text, [x, y], "center", color);
  }

  /** @param {Point} topLeft @param {number} width @param {number} height @param {string} color */
  rectangle([x, y], width, height, color, opacity = 1) {
    const { context } = this;
    context.fillStyle = color;
    context.globalAlpha = opacity;
    context.fillRect(x, y, width, height);
    context.globalAlpha = 1;
  }

  /** @param {Point} from @param {Point} to @param {string} color */
  line(from, to, color) {
    this.path([from, to], color);
  }

  /** @param {Point[]} points @param {string} color */
  path(points, color) {
    const { context } = this;
    context.strokeStyle = color;
    context.beginPath();
    for (const point of points) context.lineTo(...point);
    context.stroke();
  }

  /** @param {Point[]} points @param {string} color */
  arrow(points, color) {
    const [[fromX, fromY], [tipX, tipY]] = points.slice(-2);
    const angle = Math.atan2(tipY - fromY, tipX - fromX);
    const length = 0.5 * this.look.em;
    /** @type {(turn: number) => Point} */
    const barb = (turn) => [tipX - length * Math.cos(angle + turn), tipY - length * Math.sin(angle + turn)];
    this.path(points, color);
    this.path([barb(BARB_ANGLE), [tipX, tipY], barb(-BARB_ANGLE)], color);
  }

  /**
   * Tints a fraction of a disc, clockwise from the top.
   * @param {Point} centre
   * @param {number} radius
   * @param {string} color
   * @param {number} fraction
   */
  slice(centre, radius, color, fraction) {
    const { context } = this;
    context.beginPath();
    context.moveTo(...centre);
    context.arc(...centre, radius, -Math.PI / 2, 2 * Math.PI * (fraction - 0.25));
    context.fillStyle = color;
    context.globalAlpha = 0.5;
    context.fill();
    context.globalAlpha = 1;
  }

  /**
   * A disc that hides what lies behind it, however faint its inside is.
   * @param {Point} centre
   * @param {number} radius
   * @param {string} edge
   * @param {string} inside
   */
  disc(centre, radius, edge, inside, opacity = 1) {
    const { context } = this;
    context.beginPath();
    context.arc(...centre, radius, 0, 2 * Math.PI);
    context.fillStyle = this.look.paper;
    context.fill();
    context.fillStyle = inside;
    context.globalAlpha = opacity;
    context.fill();
    context.strokeStyle = edge;
    context.globalAlpha = 1;
    context.stroke();
  }

  /**
   * One place in a buffer.
   * @param {Point} topLeft
   * @param {number} width
   * @param {number} height
   * @param {number | undefined} stream That of the packet in it, or undefined if it is empty.
   */
  bufferCell(topLeft, width, height, stream) {
    if (stream === undefined) this.rectangle(topLeft, width, height, this.look.line, 0.4);
    else this.rectangle(topLeft, width, height, this.color(stream));
  }
}

// The page's names for the types that the build generates from Rust, and the shapes that are the page's alone.

type Dimension = import("../web.js").Dimension;
type Need = import("../web.js").Need;
/** A field of parameters learns their ranges from the scenario's outline. */
type Field = import("../web.js").Field & { ranges?: import("../web.js").Results["parameters"] };
type Measure = import("../web.js").Measure;
type Plot = import("../web.js").Plot;
type Model = import("../web.js").Described;
type Outline = import("../web.js").Outlined;
type Station = import("../web.js").Station;
type Result = import("../web.js").Report;
type Transient = import("../web.js").Transient;
type Look = import("../web.js").Look;
type Frame = import("../web.js").Frame;
type Scale = import("../web.js").Scale;
type SweepPoint = import("../web.js").Point;
type Sizing = import("../web.js").Question;
type Scene = import("../web.js").Scene;
type SceneEvent = import("../web.js").Event;
type ChainView = import("../web.js").ChainView;
type Glimpse = import("../web.js").Glimpse;
type TraceCurves = import("../traces.js").Curves;
type TraceOptions = import("../traces.js").Options;
type Clock = Required<import("../web.js").Clock>;
type Clocks = import("../web.js").Clocks;

/** Of the replies of a program, the one that answers a request. */
type ReplyTo<Reply extends { op: string; reply: unknown }, Request extends { op: string }> = Extract<
  Reply,
  { op: Request["op"] }
>["reply"];

/** Rust fills in what is left out, but the page always gives these keys. */
type Giving<T, Keys extends keyof T> = T & Required<Pick<T, Keys>>;

type FieldOf<Kind> = Extract<Field, { kind: Kind }>;
type NumberField = FieldOf<"number">;
type GridField = FieldOf<"numbers" | "matrix" | "pmf" | "times">;
type ChoiceField = FieldOf<"choice">;
type GroupField = FieldOf<"group">;
type ListField = FieldOf<"list">;
type OneOfField = FieldOf<"one_of">;

type Table = Giving<import("../web.js").Table, "columns" | "rows">;
type Axis = Giving<import("../web.js").Axis, "title">;
type Grid = Giving<import("../web.js").Grid, "field">;
type Sweep = import("../web.js").Sweep & { x: Grid; by?: Grid; heat?: boolean };

interface Series extends Giving<import("../web.js").Series, "label" | "color" | "style" | "x" | "y"> {
  /** For each point, the reason for a gap or a warning. */
  notes?: (string | undefined)[];
  /** The place of its scenario in the chart's input. */
  owner?: number;
}

type RustChart = import("../web.js").Chart;
interface Chart extends RustChart {
  x: Axis;
  y: Axis;
  series: Series[];
  /** What it was drawn from. Its export states this, and nothing else. */
  input?: ChartInput;
  /** "exact", "approximate" or "simulated", or several of them. */
  accuracy: string;
  /** Its x axis and its upright guide tell a sized value. */
  isAroundAnswer?: boolean;
  /** A view locks a share as a share, even on an axis in per cent. Then this is 100. */
  perLockedUnit?: number;
}

/** A scenario or a part of one. Only the worker knows whether it is valid. */
type Json = any;

/** A quantity's unit in the model, and what else it can be typed in. */
interface Measured {
  unit: string;
  dimension: Dimension;
  mean_time?: Field["mean_time"];
}

/** A number in a scenario that a slider or a sweep can move. */
interface Knob {
  pointer: string;
  label: string;
  field: NumberField;
}

type Interval = [number, number];
type Cell = number | string | null;

/** A scenario with its solution. */
interface Solved {
  name: string;
  scenario: Json;
  outline: Outline;
  report: Result;
  /** Its name without the values that set it apart from the pins. */
  shortName?: string;
  /** It has only the measures, and the rest is on its way. */
  isPreview?: boolean;
  /** What a simulation says of an approximation that was not asked for. */
  check?: { text: string; disagrees: boolean };
}

/** The answer to a question of the Size tab about `scenario`. */
interface Sized {
  scenario: Json;
  size: Sizing;
  value?: number;
  /** The value, for a lesson. */
  text: string;
  /** The whole verdict, for an export. */
  sentence: string;
  /** The scenario with the value in it, and later its solution. */
  answered?: Json;
  solved?: Solved;
}

/** Scenarios with their names in the legend, the view's own first; or words, for a chart that is not of a scenario. */
type ChartInput =
  { scenarios: { name: string; scenario: Json }[]; seed?: number } | { title: string; sentence: string };

/** The values that New numbers draws a field from, in the scenario's units. */
interface Span {
  from: number;
  to: number;
  step?: number;
}

interface Step {
  question: string;
  explanation: string;
  exercise?: { measure: string; ranges?: Record<string, Span> };
  view: View;
}

interface Lesson {
  title: string;
  steps: Step[];
}

/** All that a link holds. docs/format.md describes each key. */
interface View {
  version: number;
  scenario: Json;
  name?: string;
  title?: string;
  note?: string;
  typed_in?: Record<string, string>;
  original?: { scenario: Json; typed_in?: Record<string, string> };
  tab?: string;
  plot?: string;
  log?: boolean;
  table?: boolean;
  lock?: { x: Interval; y: Interval };
  pins?: { name: string; scenario: Json }[];
  seed?: number;
  arrivals?: number;
  sweep?: Sweep;
  size?: Sizing;
  until?: number;
  frame?: number;
  split?: boolean;
  speed?: number;
  sliders?: string[];
  hidden?: boolean;
  headlines?: string[];
  layout?: "present" | "embed";
  lesson?: Lesson;
  step?: number;
  draw?: number;
}

/** How a piece of work is cancelled, and how it says how far it is. */
interface Job {
  signal?: AbortSignal;
  progress?: (fraction: number) => void;
  /** For a request whose scenario does not tell. */
  program?: import("./programs.js").Program;
}

type Running = Giving<Job, "signal" | "progress">;

/** One panel under the tab strip. */
interface Tab {
  element: HTMLElement;
  /** Called on every change while the tab is showing. */
  update(): void;
  /** Called when another tab takes over. */
  leave?(): void;
  chart?(): Chart | undefined;
  /** Some text in it cannot be read. */
  hasFault?(): boolean;
  /** Takes over the play key. */
  togglePlay?(): void;
}

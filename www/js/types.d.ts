// The page's names for the types that the build generates from Rust, and the shapes that are the page's alone.

type App = import("./app.js").App;

type Dimension = import("../web.js").Dimension;
type Need = import("../web.js").Need;
/** A field of parameters learns their ranges from the scenario's outline. */
type Field = import("../web.js").Field & { ranges?: import("../web.js").Results["parameters"] };
type Measure = import("../web.js").Measure;
type Plot = import("../web.js").Plot;
type Model = import("../web.js").Described;
/** A scenario's shape and load, which are known without solving it. */
type Outline = import("../web.js").Outlined;
type Station = import("../web.js").Station;
type Result = import("../web.js").Report;
type Transient = import("../web.js").Transient;
type Look = import("../web.js").Look;
type Frame = import("../web.js").Frame;
/** The range of a drawn axis. It is not the class of the same name in units.js, which is a unit. */
type Scale = import("../web.js").Scale;
type SweepPoint = import("../web.js").Point;
/** A question of the Size tab: which value of a field meets a target for a measure. */
type Sizing = import("../web.js").Question;
type Scene = import("../web.js").Scene;
type SceneEvent = import("../web.js").Event;
type ChainView = import("../web.js").ChainView;
/** What the animation's simulator reports after some steps. */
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
  /** For each point, why it is missing, or a warning. */
  notes?: (string | undefined)[];
  /** The index of its scenario in the chart's input. The view's own is 0, and the pins follow. */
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
  /** Its x axis and its upright guide give away the answer of the Size tab. */
  isAroundAnswer?: boolean;
  /** A view stores a locked range of shares from 0 to 1. On an axis in per cent this factor is therefore 100. */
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
  check?: SimulationCheck;
}

/** What a simulation says about an approximation that the user did not ask for. */
interface SimulationCheck {
  text: string;
  disagrees: boolean;
}

/** A scenario that is kept on the charts, to compare others with it. */
interface Pin {
  name: string;
  scenario: Json;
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

/** The scenarios with their names in the legend, the view's own first. A chart of a trace has words instead. */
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
  pins?: Pin[];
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

type SweepView = View & { sweep: Sweep };

/** How a piece of work is cancelled, and how it reports its progress. */
interface Job {
  signal?: AbortSignal;
  progress?: (fraction: number) => void;
  /** The WebAssembly program to use, for a request that has no scenario to tell it from. */
  program?: import("./programs.js").Program;
}

type Running = Giving<Job, "signal" | "progress">;

/** The work that a tab starts when it is shown, as far as the estimate of its time needs to know. */
interface TabWork {
  /** The study of the view's own scenario. */
  study?: Omit<import("../web.js").Showing, "scenario">;
  /** The study of each pin. */
  pinStudy?: TabWork["study"];
  /** Further scenarios that it solves. */
  scenarios?: Json[];
}

/** One panel under the tab strip. */
interface Tab {
  element: HTMLElement;
  /** Called on every change while the tab is showing. */
  update(): void;
  /** Called when another tab takes over. */
  leave?(): void;
  /** The chart that Export takes. */
  chart?(): Chart | undefined;
  /** Some text in it cannot be read. */
  hasFault?(): boolean;
  /** Takes over the play key. */
  togglePlay?(): void;
}

// The shapes that the Rust side sends and takes, and the view that a link holds.

/** A scenario or a part of one. Only the worker knows whether it is valid. */
type Json = any;

type Dimension = "plain" | "count" | "room" | "time" | "rate" | "batch_rate" | "load" | "bit_rate" | "bytes";
type Need = "link" | "packet_size" | "slot_length";

/** A quantity's unit in the model, and what else it can be typed in. */
interface Measured {
  unit: string;
  dimension: Dimension;
}

interface Clock {
  seconds: number | null;
  packet_bytes: number | null;
  service_time: number | null;
  is_slotted: boolean;
}

interface Reading {
  value: number;
  unit: string | null;
  is_inverse: boolean;
  adopted: string | null;
  assumed: string | null;
}

interface FieldBase extends Measured {
  key: string;
  label: string;
  symbol: string;
  help: string;
  absent: string | null;
  initial: Json;
  advanced: boolean;
  resource: boolean;
}
interface Limits {
  min: number;
  max: number;
  whole: boolean;
  slider: [number, number] | null;
  log: boolean;
}
type NumberField = FieldBase & Limits & { kind: "number" };
type GridField = FieldBase & (({ kind: "numbers" | "matrix" } & Limits) | { kind: "pmf" });
type ChoiceField = FieldBase & { kind: "choice"; options: [string, string][] };
type GroupField = FieldBase & { kind: "group"; fields: Field[] };
type ListField = FieldBase & { kind: "list"; item: string; most: number; fields: Field[] };
type OneOfField = FieldBase & { kind: "one_of"; variants: { label: string; fields: Field[] }[] };
type Field = NumberField | GridField | ChoiceField | GroupField | ListField | OneOfField;

/** A number in a scenario that a slider or a sweep can move. */
interface Knob {
  pointer: string;
  label: string;
  field: NumberField;
}

interface Measure {
  name: string;
  label: string;
  symbol: string;
  unit: string;
  help: string;
  higher_is_better: boolean;
  is_share: boolean;
  given: { field: string; label: string } | null;
  log: boolean;
}

interface Plot {
  title: string;
  kind: "mass" | "curve";
  x_label: string;
  x_unit: string;
  x_series: string | null;
  y_label: string;
  log: boolean;
  curves: [string, string][];
}

interface Model {
  name: string;
  fields: Field[];
  measures: Measure[];
  plots: Plot[];
  time: string;
  occupancy: string;
  has_transient: boolean;
  about: {
    title: string;
    summary: string;
    source: string;
    trace?: { field: string; process: "map" | "mmbp"; rate: number; count?: number; scenario: Json };
    presets: { title: string; scenario: Json; typed_in?: View["typed_in"] }[];
    assumptions: string[];
    events: string[];
    formulas: { label: string; math: string }[];
    glossary: [string, string][];
  };
}

interface Outline {
  seconds: number | null;
  notation: string;
  headlines: string[];
  load: number;
  service_time: number;
  streams: string[];
  counted: string;
  servers: number;
  capacity: number | null;
  threshold: number | null;
  equivalents: Record<string, Json>;
  smooth: Record<string, Json>;
}

type Interval = [number, number];
type Cell = number | string | null;

interface Table {
  columns: string[];
  rows: Cell[][];
  caption?: string[];
}

interface Result {
  method: string;
  accuracy: string;
  measures: Record<string, number>;
  distributions: Record<string, number[]>;
  warnings: string[];
  beyond?: Record<string, number>;
  series?: Record<string, number[]>;
  intervals?: Record<string, Interval>;
  bands?: Record<string, Interval[]>;
  seconds_per_time_unit?: number;
  error_bound?: number;
  tables?: (Table & { title: string })[];
}

/** A scenario with its solution. */
interface Solved {
  name: string;
  scenario: Json;
  outline: Outline;
  report: Result;
  /** What a simulation says of an approximation that was not asked for. */
  check?: { text: string; disagrees: boolean };
}

interface Axis {
  title: string;
  log?: boolean;
  whole?: boolean;
  range?: Interval;
}

interface Series {
  label: string;
  color: number;
  style: "mass" | "line" | "trace" | "points";
  x: number[];
  y: (number | null)[];
  band?: (Interval | null)[];
  row?: number;
  /** For each point, the reason for a gap or a warning. */
  notes?: (string | undefined)[];
}

interface Chart {
  title?: string;
  caption?: string[];
  link?: string;
  scenario_json?: string;
  /** What it was drawn from. Its export states this, and nothing else. */
  input?: ChartInput;
  x: Axis;
  y: Axis;
  series: Series[];
  heat?: Axis;
  guides?: { label: string; vertical: boolean; at: number }[];
  /** "exact", "approximate" or "simulated", or several of them. */
  accuracy: string;
}

/** Scenarios with their names in the legend, the view's own first; or words, for a chart that is not of a scenario. */
type ChartInput =
  { scenarios: { name: string; scenario: Json }[]; seed?: number } | { title: string; sentence: string };

interface Look {
  width: number;
  height: number;
  font: number;
  dark: boolean;
  bare?: boolean;
}

interface Scale {
  low: number;
  high: number;
  log: boolean;
}

interface Frame {
  left: number;
  right: number;
  top: number;
  bottom: number;
  x: Scale;
  y: Scale;
}

interface Grid {
  field: string;
  values?: number[];
  from?: number;
  to?: number;
  points?: number;
  log?: boolean;
}

interface Sweep {
  x: Grid;
  by?: Grid;
  measure: string;
  heat?: boolean;
  simulate?: boolean;
}

interface SweepPoint {
  value: number | null;
  interval?: Interval;
  accuracy: string;
  note?: string;
}

interface Sizing {
  vary: string;
  measure: string;
  at_most?: number;
  at_least?: number;
  goal?: "smallest" | "largest";
}

interface Step {
  question: string;
  explanation: string;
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
  layout?: "present" | "embed";
  lesson?: Lesson;
  step?: number;
}

interface Scene {
  time: number;
  sources: [number, number][];
  present: number;
  packets: number[];
  is_congested: boolean;
}

interface SceneEvent {
  kind: "switch" | "arrive" | "drop" | "depart";
  stream: number;
  text: string;
}

interface Glimpse {
  scene: Scene;
  events: SceneEvent[];
  trace: [number, number, number][];
  observed: number[];
  arrivals: number;
  lost: number;
}

interface Curve {
  x: number[];
  y: number[];
}

interface TraceCurves {
  measures: { rate: number; scv: number; correlation?: number };
  rate: Curve;
  gaps: Curve;
  autocorrelation: Curve;
  dispersion: Curve;
}

/** How a piece of work is cancelled, and how it says how far it is. */
interface Job {
  signal?: AbortSignal;
  progress?: (fraction: number) => void;
}

/** One panel under the tab strip. */
interface Tab {
  element: HTMLElement;
  /** Called on every change while the tab is showing. */
  update(): void;
  /** Called when another tab takes over. */
  leave?(): void;
  chart?(): Chart | undefined;
  /** Takes over the play key. */
  togglePlay?(): void;
}

// The types that the scripts in assets/ share.

type Json = Record<string, any>;
type Tone = "" | "problem" | "caution" | "sound" | "empty";
/** By name. Null is an empty box. */
type ParameterValues = Record<string, number | null>;

/** All that the page knows, as one plain value. Uploaded files and requests in flight lie outside it. */
interface State {
  /** The sample or the dataset in use. */
  pick: string;
  datasets: Record<string, Dataset>;
  /** By "pick/name". A series that nothing has changed has no entry. */
  series: Record<string, Series>;
  /** What was opened, migrated or left by a removed file, and waits for a series with its returns. */
  unclaimed: { fits: SavedFit[]; results: Record<string, JobResult> };
  method: string;
  params: ParameterValues;
  /** What the sliders held before a fit moved them. */
  earlier: ParameterValues | null;
  /** The slider that the others follow, while they have these values. */
  leader: { name: string; params: ParameterValues; series: string } | null;
  pinned: ParameterValues | null;
  /** The tab in view. */
  view: string;
  /** The tabs' controls that have been changed, by id. */
  controls: Json;
  /** By question, and then by graph: the ranges of a long series' axes. */
  zoom: Record<string, Json>;
  /** A new value undoes a zoom on the main charts. */
  zoomEpoch: number;
  many: { chosen: Record<string, boolean>; batches: Record<string, Batch>; sort?: { sort: string; descending: boolean } };
  presenting: boolean;
  lesson: string;
  /** The places of the lesson's steps that stay done although their slider has moved on, and of its unfolded answers. */
  passed: number[];
  unfolded: number[];
  /** The user's own state, while a lesson is open. */
  outside: State | null;
}

/** An upload, or a simulated path. */
interface Dataset {
  reading: Json;
  /** The returns of the one series of it that is held. */
  packed: Json;
  /** The user's corrections to the reading. Only an upload has them. */
  choices?: Json;
  series?: { name: string; place: Json }[];
  bytes?: number;
  truth?: Json;
  /** It was stored by a release that kept less of a file. */
  incomplete?: boolean;
}

/** What belongs to one series, and goes to no other. */
interface Series {
  span: string[];
  closesOnly: boolean;
  /** The fields of the fit's form that have been changed. */
  options: Json;
  controls: Json;
  /** The server's account of the last dates that it accepted. */
  selection: SeriesSelection | null;
  /** The last is the one in the table. */
  fits: SavedFit[];
  /** The estimate of a fit that is still running. */
  pending: SavedFit | null;
  /** The kinds of fit that are set beside it in the table. */
  beside: string[];
  /** By job. */
  results: Record<string, JobResult>;
  /** The dates of a batch's row that was opened, and those that it was cut from. */
  window: { span: string[]; whole: string[] } | null;
}

interface Stamp {
  fingerprint: string;
  periods_per_year: number;
}

/** From `select` in callbacks/data.py. */
interface SeriesSelection extends Stamp {
  source: Json;
  span: string[];
  name: string;
  count: number;
  period: string;
  /** What is in use beside the closes, and what the series has. */
  measures: string;
  measures_held: string;
  false_prints: string[][];
  is_paper: boolean;
}

/** As docs/formats.md describes it. */
interface SavedFit {
  grade: string;
  data: Json;
  options: Json;
  params: Record<string, number>;
  table: Record<string, { estimate: number; lower: number; upper: number }>;
  details: Record<string, number>;
  draws?: Json | null;
}

interface JobResult extends Partial<Stamp> {
  result: Json;
  partial?: boolean;
  measures?: string;
}

/** From callbacks/profiles.py: a list for each of the six parameters and for `rise`, and `bounds` or `allowed`. */
type Profile = Json;
/** One place on a profile. An exact refit also has `atBounds` and `converged`. */
type ProfileRow = Json;
interface AllowedEnd {
  value: number;
  limit: number;
}

interface OfferedSeries {
  pick: string;
  /** Empty for a file's only series. */
  name: string;
  label: string;
  choices?: Json;
  /** Whether its returns are the ones that its dataset holds. */
  held?: boolean;
}

interface Plan {
  mode: string;
  series: (OfferedSeries & { span: string[]; identity: string; form: Json; closes_only: boolean })[];
  years?: string;
  step?: string;
}

interface Batch {
  plan: Plan;
  subject: string;
  periods_per_year: number;
  rows: Json[];
}

interface Job {
  /** Whether the series in use joins the order. */
  readsSeries: boolean;
  /** Why it cannot start, if it cannot. */
  objection?(state: State): string;
  order(state: State): Json;
  received(state: State, result: Json, job: RunningJob, partial: boolean): State;
  /** Undoes a partial result, unless the job `keepsPartial`. */
  abandoned?(state: State, job: RunningJob): State;
  keepsPartial?: boolean;
  failed?(): unknown;
  verdict?(result: Json): [string, Tone?];
  afterwards?(): unknown;
}

interface RunningJob extends Job {
  run: number;
  /** Where it was started. */
  key: string;
  lesson: string;
  selection: SeriesSelection;
  /** When the watchdog gives it up, unless it speaks again. */
  deadline: number;
  hadFocus: boolean;
  hasBegun?: boolean;
  lastPartial?: Json;
}

interface StandingQuestion {
  questionOf(state: State): Json | null;
  onReply?(reply: Json): unknown;
  minor?: boolean;
  flight?: Promise<void> | null;
  /** The question whose answer is on the page, and the server's key for its drafts. */
  shown?: Json | null;
  scene?: string;
  /** Whether a draft has changed that answer since. */
  drafted?: boolean;
  /** Whether that answer was only that the server gave none. */
  lost?: boolean;
}

interface Link {
  isWhole: boolean;
  pick?: string;
  span: (string | undefined)[];
  ranges?: string;
  view?: string;
  lesson: string;
  progress: Record<string, number[]>;
  params: ParameterValues;
  pinned?: ParameterValues;
  presenting: boolean;
  own?: string;
  leader?: string;
  locks?: Record<string, string>;
  method?: string;
  form: Record<string, string>;
  sources: Record<string, string>;
  controls: Json;
  rejected: string[];
}

type Step =
  | { kind: "move"; name: string; target: number; within: number[]; stretch: number[] }
  | { kind: "choose"; control: string; value: string }
  | { kind: "fit"; read: string; leave_out: string };

/** From callbacks/registry.py and layouts/page.py. */
interface Settings {
  prefix: string;
  tabs: Record<string, {
    room: string;
    reads: string[];
    controls: string[];
    job: { noun: string; reads: string[]; keepsPartial: boolean } | null;
    downloads: string[];
    within: string;
    inReport: boolean;
  }>;
  controls: Record<string, { initial: any; allowed?: string[]; pattern?: string; ofSeries?: boolean }>;
  fits: {
    methods: Record<string, { leastReturns: number; matchesCurves: boolean; usesFilter: boolean; hasProfile: boolean; noun: string; readsPower: boolean }>;
    most: number;
    trustedGrades: string[];
    posterior: { method: string };
  };
  form: Record<string, { initial: any; methods: string[] }>;
  fitFields: Record<string, { path: (string | number)[]; usual: unknown; allowed?: string[]; member?: string }>;
  methodNames: Record<string, string>;
  sliders: Record<string, {
    ends: number[];
    logFrom: number | null;
    unit: string;
    inPercent: boolean;
    symbol: string;
    whenEmpty: string;
    follows: string | null;
    digits: number;
  }>;
  defaults: ParameterValues;
  limits: Record<string, number[]>;
  main: string[];
  advanced: string[];
  presets: Record<string, ParameterValues>;
  picks: Record<string, { label: string; sample: string; span: string[] }>;
  firstPick: string;
  course: string[];
  lessons: Record<string, { view?: string; pick?: string; span?: string[] | null; params?: ParameterValues; controls?: Json; fits?: Record<string, string>[]; charts: string[]; steps: Step[] }>;
  readingControls: Record<string, Record<string, string>>;
  maxFileBytes: number;
  maxFiles: number;
  maxTotalBytes: number;
  maxRequestBytes: number;
}

interface Window {
  svdash: Json;
  /** In a handout: all that it holds, as callbacks/handout/packing.py packs it. */
  svdashParts: any[];
  /** In a handout: it settles once Plotly is there. */
  svdashPlotly: Promise<unknown>;
  dash_clientside: Json;
  dash_component_api: Json;
  Plotly: Json;
  React: Json;
}

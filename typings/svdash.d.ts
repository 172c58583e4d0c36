// The shape of the global `svdash`, for tsc. A script with members of its own declares them in a further file
// here, as `interface Svdash { ... }`: declarations of one interface merge.

/** JSON whose shape Python decides. */
type Json = Record<string, any>;
type ParameterValues = Record<string, number | null>;
type ControlValue = string | string[];
type Tone = "" | "problem" | "caution" | "sound" | "empty";

/** Tells which returns something was made from. */
interface Stamp {
  fingerprint: string;
  periods_per_year: number;
}

/** The server's description of the returns in use: see `_select` in callbacks/data.py. */
type SeriesSelection = Stamp & Json;

/** See docs/formats.md. */
type SavedFit = Json;

/** What a tab's job gave. It has a stamp if the job read the series in use. */
interface JobResult extends Partial<Stamp> {
  result: Json;
  partial?: boolean;
  /** What was used beside the returns, as in the selection. */
  measures?: string;
}

interface JobHandlers {
  /** Whether the job is given the series in use. */
  readsSeries: boolean;
  /** Why it cannot start on the data in use; else empty. */
  objection?(): string;
  partial?(result: Json, selection: SeriesSelection): void;
  /** Returns the status to show. */
  done(result: Json, selection: SeriesSelection): [string, Tone?];
  /** Called however the job ends. May return what to say after "Cancelled." */
  ended?(): string | void;
}

/** See `Tab.settings` in callbacks/tab.py. */
interface TabSettings {
  reads: string[];
  controls: string[];
  source: string | null;
  job: { noun: string; reads: string[]; keepsPartial: boolean } | null;
  downloads: string[];
  inReport: boolean;
  drafts: boolean;
  within: string;
  redrawnBySliders: Record<string, string[]> | null;
}

interface Scene {
  params?: ParameterValues;
  controls?: Record<string, ControlValue | undefined>;
}

/** From callbacks/registry.py and layouts/page.py. */
interface Settings {
  /** Dash's name for each of the server's callbacks, which lists its outputs. */
  callbacks: string[];
  tabs: Record<string, TabSettings>;
  tabOrder: string[];
  controls: Record<string, { initial: ControlValue; allowed?: string[]; pattern?: string }>;
  sliders: Record<string, { ends: number[]; logFrom: number | null; unit: string; inPercent: boolean; symbol: string; follows: string | null; whenEmpty: string; digits: number }>;
  defaults: ParameterValues;
  limits: Record<string, number[]>;
  advanced: string[];
  jointlyChecked: string[];
  presets: Record<string, ParameterValues>;
  picks: Record<string, { label: string; sample: string; span: string[] }>;
  fits: { distinguishedBy: Json; measuredDetail: string; ranks: Json; followPower: string[]; trustedGrades: string[]; posterior: { method: string; options: string[]; leastReturns: number } };
  form: Record<string, { initial: ControlValue; methods: string[] }>;
  readingControls: Record<string, Record<string, string>>;
  maxFileBytes: number;
}

interface State {
  /** As on the sliders just now. */
  params: ParameterValues;
  /** The last parameters that were valid and at rest. */
  settled: ParameterValues;
  ghost: ParameterValues | null;
  /** Raised to undo a zoom on the main charts. */
  zoomEpoch: number;
  /** By question and graph id: the ranges in view on a chart of a long series. */
  zoom: Record<string, Json>;
  view: string;
  lesson: string;
  controls: Record<string, any>;
  pick: string;
  /** Whether the user has switched off the series' highs and lows, or its realized variance. */
  closesOnly: boolean;
  selection: SeriesSelection;
  /** The user's own series, by pick: "simulated", and "upload", "upload-2" and so on, one for each file. */
  datasets: Record<string, Json>;
  /** Oldest first. */
  fits: SavedFit[];
  /** The fits of a job that still runs. */
  provisional: SavedFit[];
  /** By tab. */
  results: Record<string, JobResult>;
  /** For a tab's own script, by tab: anything that should outlast a reload. Call `storage.save` after a change. */
  kept: Json;
}

interface Link {
  pick?: string;
  span: (string | undefined)[];
  closesOnly: boolean;
  view?: string;
  lesson: string;
  params: ParameterValues;
  ghost?: ParameterValues;
  controls: Record<string, ControlValue | undefined>;
  rejected: string[];
}

interface Svdash {
  settings: Settings;
  state: State;
  /** Run by a click on an element with data-action. */
  actions: Record<string, (value: string, control?: any) => unknown>;
  /** Run when a control changes: see `forward` in callbacks/wiring.py. */
  on: Record<string, (id: string, value: any) => unknown>;
  /** What a tab or its job may name in `reads`. */
  inputs: Record<string, () => unknown>;
  /** Run after the answer to the question of that name is on the page. */
  answered: Record<string, (reply: Json) => void>;

  element(id: string): any;
  same(a: unknown, b: unknown): boolean;
  write(id: string, text: string): void;
  notify(text: string, topic?: string, tone?: Tone): void;

  put(id: string, props: Json): void;
  propsOf(id: string): Json;
  dash: {
    config(): Json;
    /** Calls the server's callback with this first output. All three are written "id.property". */
    call(first: string, inputs: Json, state?: Json, query?: Json): Promise<Response>;
    job: {
      start(name: string, order: Json): Promise<Response>;
      poll(name: string, handles: Json): Promise<Response>;
      status(name: string, reply: Json): Json | undefined;
      cancel(name: string, handles: Json): Promise<Response>;
    };
    sliderHandle(name: string): Element | null;
    onSliderHandle(listener: (name: string, position: number | null) => void): void;
  };

  /** The response's JSON, or else an `error` in words, with `unanswered`. */
  received(request: Promise<Response>): Promise<Json>;
  ask(name: string, question: Json): Promise<Json>;
  get(path: string): Promise<Json>;
  question(tab: string): Json;
  refresh(): void;
  /** Whether every question is answered and no job runs. Tests and scripts wait for this. */
  isIdle(): boolean;

  getValue(id: string): any;
  putValue(id: string, value: any): void;
  offer(id: string, options: string[][], value: string): void;
  typingDone(): Promise<void>;
  nameControls(): void;

  data: {
    choose(pick: string, span?: string[]): Promise<boolean>;
    sourceOf(pick: string): Json;
    forJob(): Promise<Json | null>;
    inUse(stamp?: Partial<Stamp>): boolean;
    ask(name: string, request: Json): Promise<Json>;
  };
  fits: {
    shown(): SavedFit | undefined;
    best(): SavedFit | null;
    posterior(): SavedFit | null;
    display(): Json;
    open(fit: SavedFit): void;
    repeat(form: Json): void;
    finished(): SavedFit[];
    lastOptions(): Json | null;
    /** Why the data in use cannot be fitted; else empty. */
    tooShort(): string;
  };
  result: { findings(): Json; follow(): void };
  jobs: {
    start(name: string, order: () => Json, handlers: JobHandlers): Promise<void>;
    working(): string[];
    interrupted(name: string): void;
    dataChanged(): void;
  };
  link: { read(): Link; write(): void };
  live: { update(): void; accepted(): Promise<boolean> };
  options: { read(): Json; set(values: Json): void };
  parameters: {
    objection(name: string, value: number): string;
    set(changes: ParameterValues): void;
    start(changes: ParameterValues): void;
    ready(): Promise<boolean>;
    describeAll(): boolean;
    /** Shows a fit's table on the tracks. */
    mark(table: Json): void;
  };
  storage: {
    load(): Promise<Json | null>;
    save(): Promise<void>;
    file(pick: string): Promise<Json | null>;
    /** Null deletes it. */
    saveFile(pick: string, file: Json | null): unknown;
  };
  upload: { readAgain(pick: string, choices: Json, span?: string[]): Promise<boolean>; showControls(): void; completeStored(): Promise<void> };
  views: {
    open(view: string): void;
    setControls(values: Record<string, ControlValue | undefined>): void;
    setScene(scene: Scene): void;
    followSliders(): void;
    followFit(): void;
    pin(params: ParameterValues | null): void;
  };
}

declare var svdash: Svdash;

interface Window {
  Plotly: any;
  dash_clientside: any;
  dash_component_api: any;
}

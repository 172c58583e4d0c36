// The data picker, and the Many tab.

/** A sample, or a series of one of the user's files. */
interface OfferedSeries {
  pick: string;
  /** Its name in a file that has several, and otherwise empty. */
  name: string;
  label: string;
  /** How to read it from its file. */
  choices?: Json;
  /** Whether it is the one series of its file that `state.datasets` holds. */
  held?: boolean;
}

/** All that decides what a batch gives. */
interface Plan {
  mode: string;
  series: (OfferedSeries & { span: string[]; identity: string })[];
  form: Json;
  closes_only: boolean;
  years?: string;
  step?: string;
}

interface Settings {
  maxFiles: number;
  maxTotalBytes: number;
  maxRequestBytes: number;
}

interface Svdash {
  picker: {
    seriesOf(pick: string): OfferedSeries[];
    /** Lists every series, with this pick's held one selected. */
    show(pick: string): void;
    use(series: OfferedSeries, span?: string[]): Promise<boolean>;
  };
  many: {
    /** What outlasts a reload: `chosen`, `batches` by mode, `sort`, and the window last `opened`. */
    kept(): Json;
    chosen(): OfferedSeries[];
    showChooser(): void;
  };
}

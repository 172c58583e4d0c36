// What baseline.js and drafts.js add to `svdash`.

interface Svdash {
  baseline: {
    /** The best fit to the data in use. A lesson has none. */
    fit(): SavedFit | null;
    /** Whether the sliders hold its values. */
    isOn(): boolean;
    take(fit: SavedFit): void;
    follow(): void;
    offer(): void;
    /** After the user's own Fit. */
    fitted(): void;
    keepSliders(setScene: () => Promise<unknown>): Promise<void>;
  };
  drafts: {
    /** Gives each trace that has a `meta` the points that `fresh` has for it, if any. */
    move(plot: any, fresh: (meta: string) => Json | undefined): void;
    answered(tab: string, scene: string, params: ParameterValues): void;
    update(): Promise<void>;
  };
  /** The sliders' values in the whole answer that a tab shows, unless a draft has changed it since. */
  asked(tab: string): ParameterValues | undefined;
  outdate(tab: string): void;
}

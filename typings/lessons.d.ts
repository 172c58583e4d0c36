// What lessons.js, lesson-steps.js, screen.js and share.js add to `svdash`.

/** See layouts/lessons.py. `stretch` is `within`, as shares of the slider's length. */
type Step =
  | { kind: "move"; name: string; target: number; within: number[]; stretch: number[] }
  | { kind: "choose"; control: string; value: string }
  | { kind: "fit"; read: string; leave_out: string };

/** A guide has no view and no pick. */
interface Lesson extends Scene {
  view?: string;
  pick?: string;
  span?: string[] | null;
  charts: string[];
  steps: Step[];
}

/** What a link says beyond the scene. */
interface Shared {
  /** The mark of the sender's own series. */
  own?: string;
  /** The form of a fit to repeat. */
  fit?: Record<string, string>;
}

interface Settings {
  /** The keys of the guides and the lessons, in order. */
  course: string[];
  lessons: Record<string, Lesson>;
  methodNames: Record<string, string>;
  fitFields: Record<string, { path: (string | number)[]; usual: unknown; allowed: string[] | null; member?: string; dates?: boolean }>;
}

interface State {
  presenting?: boolean;
}

interface Link extends Shared {
  presenting: boolean;
}

interface Svdash {
  lessons: { current(): Lesson; hidesFits(): boolean; loaded(saved: Json | null, link: Link): void };
  steps: { begin(): void; follow(): void };
  screen: { describe(): Json | undefined; nameData(): void; present(on: boolean): void };
  share: {
    addTo(parts: URLSearchParams): void;
    takeFrom(take: (key: string, valid: (text: string) => unknown) => any): Shared;
    arrived(link: Shared, interrupted: boolean): void;
  };
}

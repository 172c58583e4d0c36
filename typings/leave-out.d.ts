interface Svdash {
  leaveOut: {
    /** Forgets dates that were chosen for another series, and starts a refit that is waiting. */
    follow(): void;
  };
}

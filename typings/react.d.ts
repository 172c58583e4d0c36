// Dash loads React, with which assets/1-dash.js defines one component.

interface Svdash {
  Static(props: { trees: unknown[] }): unknown;
}

interface Window {
  React: any;
}

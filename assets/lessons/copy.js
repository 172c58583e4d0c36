// A lesson works on a state of its own, so that it can neither inherit anything from the user nor leave anything.
import { initialState, settings, withSeries } from "../core/state.js";
import { optionsIn, withOptions } from "../fit/fits.js";

/** Opens a page of the course. With "", it closes the course and gives the user's own state back.
 * @type {(state: State, key: string) => State} */
export function inLesson(state, key) {
  const own = { ...(state.outside ?? state), presenting: state.presenting };
  const { view, pick = state.pick, params, controls, span, fits: [form] = [] } = settings.lessons[key] ?? {};
  if (!key) return own;
  if (!view) return { ...own, lesson: key, outside: own }; // a guide covers the screen, and sets none
  const { datasets, presenting } = own;
  const scene = { ...initialState(), datasets, presenting, pick, view, params: { ...settings.defaults, ...params }, controls: { ...controls }, lesson: key, outside: own };
  return withOptions(withSeries({ ...scene, method: form?.method ?? scene.method }, span ? { span } : {}), optionsIn(form ?? {}));
}

// "Others follow". A drag reads the others off its slider's profile, and the exact refit comes when the hand stops.
import { actions } from "../core/dom.js";
import { isRunning, startJob } from "../core/jobs.js";
import { keepAnswered } from "../core/questions.js";
import { control, same, selectionOf, seriesOf, settings } from "../core/state.js";
import { change, refresh, state, watch } from "../core/store.js";
import { valuesOf } from "../fit/fits.js";
import { fitWhenWanted, startFit } from "../fit/job.js";
import { withParams } from "../sliders/values.js";
import { followedFit, follows, leaderOf, lockOf, locksOf, subjectOf, withLeader, withLock } from "./leader.js";
import { interpolated } from "./profile.js";

/** The server's latest replies, each with the subject that it answers. @type {Record<string, {subject: unknown, reply: Json}>} */
const replies = {};
/** By subject: a range's ends, or null if its job failed. @type {Map<string, AllowedEnd[] | null>} */
const ranges = new Map();

/** @type {(key: string, subject: unknown) => Json} */
const replyTo = (key, subject) => (subject && same(replies[key]?.subject, subject) ? replies[key].reply : {});
/** @type {(now: State) => Json | null} */
const refitSubject = (now) => (leaderOf(now) && subjectOf(now) ? { ...subjectOf(now), value: now.params[leaderOf(now)] } : null);

/** GMM needs the curves that it matches to exist. @type {(now: State) => boolean} */
export function lacksCurves(now) {
  const { method, power = 2 } = followedFit(now)?.options ?? {};
  const nu = leaderOf(now) === "nu" ? now.params.nu : (lockOf(now, "nu") ?? Infinity);
  return Boolean(settings.fits.methods[method]?.hasProfile) && Number(nu) <= 2 * power;
}

/** All that is known of the leader's place. @type {(now: State) => {profile?: Profile, row?: ProfileRow, allowed?: AllowedEnd[] | null, error?: string}} */
export function known(now) {
  const [name, subject] = [leaderOf(now), subjectOf(now)];
  const [along, exact] = [replyTo(name, subject), replyTo("refit", refitSubject(now))];
  const profile = along.profiles?.[name];
  const row = exact.error || lacksCurves(now) ? undefined : (exact.row ?? (profile && interpolated(profile, name, Number(now.params[name]))));
  return { profile, row, allowed: profile && "allowed" in profile ? profile.allowed : ranges.get(JSON.stringify(subject)), error: exact.error ?? along.error };
}

/** Without a refit the others take the fit's values, so that none is left over from an earlier step. @type {(now: State) => State} */
function withFollowers(now) {
  const [name, fit] = [leaderOf(now), followedFit(now)];
  if (!name || !fit) return now;
  const { row } = known(now);
  const others = settings.main.filter((other) => other !== name).map((other) => [other, row?.[other] ?? (Number.isFinite(Number(lockOf(now, other))) ? Number(lockOf(now, other)) : fit.params[other])]);
  return withLeader(withParams(now, valuesOf({ ...fit, params: { ...fit.params, ...Object.fromEntries(others), [name]: now.params[name] } })), name);
}

/** The user sets some sliders. A lock moves with its slider, and a single slider leads the others.
 * @type {(now: State, changes: ParameterValues) => State} */
export function withMove(now, changes) {
  const names = Object.keys(changes);
  const moved = names.filter((name) => lockOf(now, name)).reduce((next, name) => withLock(next, name, true), withParams(now, changes));
  return follows(now) && names.length === 1 && settings.main.includes(names[0]) ? withFollowers(withLeader(moved, names[0])) : moved;
}

/** @type {(now: State, more?: Json) => Json} */
const order = (now, more) => ({ fit: followedFit(now), locks: locksOf(now, more?.name), ...more });

keepAnswered("profiles", (now) => (subjectOf(now) && !(lacksCurves(now) && lockOf(now, "nu")) ? order(now, { selection: selectionOf(now) }) : null), {
  onReply(reply) {
    for (const name of settings.main) replies[name] = { subject: subjectOf(state, name), reply };
    refresh();
  },
});

keepAnswered("refit", (now) => (refitSubject(now) && !lacksCurves(now) ? order(now, { selection: selectionOf(now), name: leaderOf(now), value: now.params[leaderOf(now)] }) : null), {
  onReply(reply) {
    replies.refit = { subject: refitSubject(state), reply };
    change(withFollowers);
  },
});

// Where there is no refit to wait for, a new fit or lock takes effect at once.
watch((now) => lacksCurves(now) && subjectOf(now), (subject) => subject && queueMicrotask(() => change(withFollowers)));

// A job that is under way is left to end, since its slider may lead again and a cancelled process is slow to replace.
watch((now) => !isRunning("allowed") && !seriesOf(now).pending && known(now).profile && known(now).allowed === undefined && JSON.stringify(subjectOf(now)), async (subject) => {
  if (!subject) return;
  const asked = order(state, { name: leaderOf(state) });
  await startJob("allowed", {
    readsSeries: true,
    order: () => asked,
    received(now, ends) {
      ranges.set(subject, /** @type {AllowedEnd[]} */ (ends));
      return now;
    },
    failed: () => ranges.set(subject, null),
  });
});

actions.testAgain = () => {
  ranges.delete(JSON.stringify(subjectOf(state)));
  refresh();
};

fitWhenWanted((now) => follows(now) && !followedFit(now) && control(now, "power"), () => startFit({ keepsSliders: Boolean(leaderOf(state)) }));

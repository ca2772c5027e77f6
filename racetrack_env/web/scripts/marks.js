// What moves over the ground, as SVG. Only numbers and colours go into it, and never a name.

/** @import { Drive } from "./drive.js" */
/** @import { Point } from "./types.js" */
/** @import { View } from "./view.js" */
import { distanceBetween, isSame, minus, plus } from "./moves.js";

// So that a frame costs the same however long the race.
export const MOST_MOVES = 2500;
const MOST_MARKS = 150;
// In pixels to a square.
const LEAST_FOR_DETAIL = 4;
// In pixels.
const HIDDEN_WITHIN = 5;
const RING_RADIUS = 16;

/** @param {Point} spot */
const written = ([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`;

/** @param {Point} spot @param {number} radius @param {string} style */
export const disc = ([x, y], radius, style) => `<circle cx="${x}" cy="${y}" r="${radius}" style="${style}"/>`;

/** @param {Point} from @param {Point} to @param {string} style */
export const line = (from, to, style) => `<path d="M${written(from)} ${written(to)}" style="${style}"/>`;

/** The mark of a move that hits a wall, and of nothing else. @param {Point} spot @param {number} radius */
export function cross([x, y], radius) {
  const strokes = `M${x - radius},${y - radius} ${x + radius},${y + radius}m0,${-2 * radius} ${-2 * radius},${2 * radius}`;
  return `<path d="${strokes}" style="stroke:var(--vermilion);stroke-width:2"/>`;
}

/** @param {string} name @param {Drive} drive @param {Point} spot */
function figure(name, drive, spot, angle = 0) {
  const turn = (angle * 180) / Math.PI;
  return `<use href="#${name}-${drive.entrant.color.slice(1)}" transform="translate(${written(spot)}) rotate(${turn})"/>`;
}

/** @param {View} view @param {Drive} drive @param {number} moment */
export function trail(view, drive, moment, opacity = 1) {
  const last = Math.min(Math.ceil(moment), drive.moves.length);
  let lines = "";
  let dots = "";
  let crashes = "";
  for (let step = Math.max(0, last - MOST_MOVES); step < last; step++) {
    const isWhole = step + 1 <= moment;
    const tail = view.spot(drive.states[step].position, step);
    const head = isWhole ? view.spot(drive.endOf(step), step + 1) : view.spot(drive.positionAt(moment), moment);
    if (!view.holds(tail, 20 + distanceBetween(head, tail))) continue;
    lines += `M${written(tail)} ${written(head)}`;
    if (view.scale >= LEAST_FOR_DETAIL) dots += `M${written(tail)}h.01`;
    if (isWhole && drive.moves[step].hitAt && last - step < MOST_MARKS) crashes += figure("crash", drive, head);
  }
  const dashes = drive.entrant.dashed && view.scale >= LEAST_FOR_DETAIL ? "4 6" : "none";
  return `<g class="trail" stroke="${drive.entrant.color}" stroke-opacity="${opacity}">
    <path d="${lines}" stroke-width="2" stroke-dasharray="${dashes}"/><path d="${dots}" stroke-width="5"/></g>${crashes}`;
}

/** Each is exactly in its place, and the first is on top. Those that a car hides show as a ring about it.
 * @param {View} view @param {Drive[]} drives @param {number} moment */
export function cars(view, drives, moment) {
  /** @type {{spot: Point, top: Drive, hidden: Drive[]}[]} */
  const piles = [];
  for (const drive of drives) {
    const spot = view.spot(drive.positionAt(moment), Math.min(moment, drive.moves.length));
    const pile = piles.find((other) => distanceBetween(other.spot, spot) < HIDDEN_WITHIN);
    if (pile) pile.hidden.push(drive);
    else piles.push({ spot, top: drive, hidden: [] });
  }
  const figures = piles.map(
    ({ spot, top, hidden }) => ringOf(hidden, spot) + figure("car", top, spot, heading(view, top, moment)),
  );
  return figures.reverse().join("");
}

/** With an equal arc in the colour of each. @param {Drive[]} drives @param {Point} spot */
function ringOf(drives, spot) {
  const round = 2 * Math.PI * RING_RADIUS;
  const arc = round / drives.length;
  const dashes = `stroke-width:3;stroke-linecap:butt;stroke-dasharray:${arc} ${round - arc}`;
  const arcs = drives.map(({ entrant }, index) =>
    disc(spot, RING_RADIUS, `stroke:${entrant.color};${dashes};stroke-dashoffset:${-index * arc}`),
  );
  return arcs.join("");
}

/** At rest a car points as it last drove.
 * @param {View} view @param {Drive} drive @param {number} moment */
function heading(view, drive, moment) {
  let step = Math.min(Math.ceil(moment), drive.moves.length) - 1;
  while (step > 0 && isSame(drive.states[step].position, drive.endOf(step))) step--;
  const { position } = drive.states[Math.max(0, step)];
  const head = step < 0 ? plus(position, drive.entrant.facing) : drive.endOf(step);
  const [x, y] = minus(view.spot(head, 1), view.spot(position));
  return Math.atan2(y, x);
}

/** Rings on what is due, and a veil on what is done. @param {View} view @param {Drive} drive @param {number} moment */
export function targets(view, drive, moment) {
  const state = drive.states[drive.stepAt(moment)];
  if (drive.rules.isFinished(state)) return "";
  const { due, done } = drive.rules.targets(state);
  const amber = "stroke:var(--amber);stroke-width:3";
  if (view.isAgainstTime) {
    const levels = due.slice(0, MOST_MARKS).map((place) => view.spot(place)[1]);
    return levels.map((y) => line([0, y], [view.size[0], y], `${amber};opacity:.5`)).join("");
  }
  const radius = 12 * view.signSize;
  /** @param {Point[]} places */
  const inView = (places) => places.map((place) => view.spot(place)).filter((spot) => view.holds(spot));
  const rings = inView(due);
  const veils = inView(done.filter((place) => !isSame(place, due[0])));
  return [
    ...veils.slice(-MOST_MARKS).map((spot) => disc(spot, radius, "fill:var(--paper);opacity:.65")),
    ...rings.slice(0, MOST_MARKS).map((spot) => disc(spot, radius + 2, amber)),
    rings.length ? "" : pointer(view, view.spot(nearest(due, state.position))),
  ].join("");
}

/** @param {Point[]} places @param {Point} position */
export function nearest(places, position) {
  const distances = places.map((place) => distanceBetween(place, position));
  return places[distances.indexOf(Math.min(...distances))];
}

/** At the edge of the view, towards a spot outside it. @param {View} view @param {Point} spot */
function pointer(view, spot) {
  const middle = view.size.map((side) => side / 2);
  const way = minus(spot, middle);
  const sharesToTheEdges = way.map((change, axis) => (middle[axis] - 6) / Math.abs(change));
  const tip = plus(middle, way, Math.min(...sharesToTheEdges));
  const turn = (Math.atan2(way[1], way[0]) * 180) / Math.PI;
  return `<path class="pointer" d="M0,0-22,-10-16,0-22,10z" style="fill:var(--amber)" transform="translate(${tip}) rotate(${turn})"/>`;
}

/** Each hangs from the place where its move began. @param {View} view @param {Drive} drive @param {number} moment */
export function mistakes(view, drive, moment) {
  const made = drive.entrant.mistakes.filter(({ step }) => step <= moment).slice(-MOST_MARKS);
  const badges = made.map(({ step, label, color }) => {
    const spot = view.spot(drive.states[step].position, step);
    const [x, y] = plus(spot, [14, 16]);
    const badge = disc([x, y], 10, `fill:${color};stroke:var(--ink)`);
    return `${line(spot, [x, y], "stroke:var(--ink)")}${badge}<text x="${x}" y="${y}">${label}</text>`;
  });
  return badges.join("");
}

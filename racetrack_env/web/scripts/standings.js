// Who is ahead, and by how many moves. The twin of game/logic/racing/standings.py.

/** @import { Drive } from "./drive.js" */
/** @import { State } from "./types.js" */
import { element, made } from "./elements.js";
import { counted } from "./words.js";

/** A car after so many of its moves. @typedef {{drive: Drive, step: number}} Progress */

const [FINISHED, DRIVING, CRASHED] = [0, 1, 2];
/** Kept, since a way may take a search of the whole circuit. @type {WeakMap<State, number>} */
const waysToGo = new WeakMap();

/** The leader first. @param {Drive[]} drives @param {number} moment */
function standings(drives, moment) {
  const rows = drives.map((drive) => ({ drive, step: drive.stepAt(moment) })).sort(compareProgress);
  const [leader] = rows;
  return rows.map((row) => {
    const { drive, step } = row;
    const group = groupOf(row);
    const place = 1 + rows.findIndex((other) => other === row || compareProgress(row, other) === 0);
    if (group === CRASHED) return { drive, place, note: "crashed out" };
    if (group === FINISHED) {
      return { drive, place, note: `done in ${step}${place > 1 ? ` (+${step - leader.step})` : ""}` };
    }
    return { drive, place, note: place > 1 ? `${counted(gapOf(row, leader), "move")} behind` : "" };
  });
}

/** @param {Progress} progress */
function groupOf({ drive, step }) {
  const state = drive.states[step];
  if (drive.rules.isFinished(state)) return FINISHED;
  return state.crashed ? CRASHED : DRIVING;
}

/**
 * Negative if the first is ahead. Finishers go by their moves; the others by targets, and then by the way to the next.
 * @param {Progress} one @param {Progress} other
 */
function compareProgress(one, other) {
  if (groupOf(one) !== groupOf(other)) return groupOf(one) - groupOf(other);
  if (groupOf(one) === FINISHED) return one.step - other.step;
  const targetsBehind = other.drive.states[other.step].visited - one.drive.states[one.step].visited;
  return targetsBehind || wayToGo(one) - wayToGo(other);
}

/** @param {Progress} progress */
function wayToGo({ drive, step }) {
  const state = drive.states[step];
  const way = waysToGo.get(state) ?? drive.rules.wayToGo(state);
  waysToGo.set(state, way);
  return way;
}

/** How long ago the leader passed the place where this car is now. @param {Progress} row @param {Progress} leader */
function gapOf(row, leader) {
  // A bisection, for the step at which the leader got ahead of that place.
  let low = 0;
  let high = leader.step;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (compareProgress({ drive: leader.drive, step: middle }, row) < 0) high = middle;
    else low = middle + 1;
  }
  return Math.max(1, row.step - Math.max(0, low - 1));
}

export class Standings {
  /** The list is made anew only when what it shows has changed. @type {unknown[]} */
  shown = [];

  /**
   * @param {{drives: Drive[], subject: Drive, moment: number}} race
   * @param {((drive: Drive) => void) | null} choose What a click on a name does.
   */
  show({ drives, subject, moment }, choose) {
    const rows = standings(drives, moment);
    const shown = [subject, ...rows.flatMap(({ drive, place, note }) => [drive, place, note])];
    if (shown.length === this.shown.length && shown.every((part, index) => part === this.shown[index])) return;
    this.shown = shown;
    const items = rows.map(({ drive, place, note }) => {
      const dot = made("i");
      dot.style.background = drive.entrant.color;
      const number = rows.length > 1 ? `${place}.` : "";
      const button = made("button", number, dot, made("bdi", drive.entrant.name), made("small", note));
      button.ariaPressed = `${drive === subject}`;
      button.toggleAttribute("disabled", !choose);
      button.onclick = () => choose?.(drive);
      return made("li", button);
    });
    element("standings").replaceChildren(...items);
  }
}

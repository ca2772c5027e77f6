// Who is ahead, and by how many moves.

/** @import { Drive } from "./drive.js" */
import { element, made } from "./elements.js";
import { minus } from "./moves.js";
import { counted } from "./words.js";

const [FINISHED, DRIVING, CRASHED] = [0, 1, 2];

/**
 * The leader first. As at a timing line, cars are compared by when they reached their latest target.
 * @param {Drive[]} drives @param {number} moment
 */
function standings(drives, moment) {
  const rows = drives.map((drive) => {
    const step = drive.stepAt(moment);
    const state = drive.states[step];
    if (drive.rules.isFinished(state)) return { drive, step, rank: [FINISHED, step, 0] };
    return { drive, step, rank: [state.crashed ? CRASHED : DRIVING, -state.visited, arrival(drive, step)] };
  });
  /** @param {{rank: number[]}} one @param {{rank: number[]}} other */
  const compare = (one, other) => minus(one.rank, other.rank).find((difference) => difference !== 0) ?? 0;
  rows.sort(compare);
  const [leader] = rows;
  return rows.map((row) => {
    const { drive, step } = row;
    const [group] = row.rank;
    const place = 1 + rows.findIndex((other) => compare(row, other) === 0);
    if (group === CRASHED) return { drive, place, note: "crashed out" };
    if (group === FINISHED) {
      return { drive, place, note: `done in ${step}${place > 1 ? ` (+${step - leader.step})` : ""}` };
    }
    return { drive, place, note: place > 1 ? `${counted(gapOf(row, leader), "move")} behind` : "" };
  });
}

/** The step since which the car has had this many targets or more. @param {Drive} drive @param {number} step */
function arrival({ states }, step, count = states[step].visited) {
  let since = step;
  while (since > 0 && states[since - 1].visited >= count) since--;
  return since;
}

/**
 * How much later than the leader it reached its latest target, or will at best reach its next.
 * @param {{drive: Drive, step: number}} row @param {{drive: Drive, step: number}} leader
 */
function gapOf({ drive, step }, leader) {
  const { visited } = drive.states[step];
  const atLatest = arrival(drive, step) - arrival(leader.drive, leader.step, visited);
  const hasLeaderGoneOn = leader.drive.states[leader.step].visited > visited;
  const atNext = hasLeaderGoneOn ? step + 1 - arrival(leader.drive, leader.step, visited + 1) : 0;
  return Math.max(1, atLatest, atNext);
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

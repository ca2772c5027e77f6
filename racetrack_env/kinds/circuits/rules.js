// The twin of solvers/circuits/rules.py.

/** @import { Luck, Point, Rules, State } from "../../web/scripts/types.js" */
import { accelerated, isSame, plus, restAt } from "../../web/scripts/moves.js";
import { Road } from "./road.js";

/**
 * @typedef {object} Circuit
 * @property {string[]} rows From the bottom, as runs: "#12 .5" is twelve walls, then five cells of road.
 * @property {string} targets The marks of one lap.
 * @property {Point[]} places The middle of each.
 * @property {Point[]} starts
 * @property {CircuitRules} rules
 * @property {number[]} speedRange The least and the greatest speed across, then the same for up.
 */

/**
 * @typedef {object} CircuitRules Those of solvers/circuits/rule_book.py that are read here.
 * @property {number} laps
 * @property {number} slip
 * @property {"end" | "stop" | "restart"} crash
 * @property {boolean} keep_moving
 * @property {"crossed" | "landing"} walls
 * @property {"crossed" | "landing"} finish
 */

/** @param {Circuit} course @returns {Rules} */
export function rulesOf({ rows, targets, places, starts, rules, speedRange }) {
  const { laps, slip, crash } = rules;
  const grid = rows.map((row) => row.replace(/(\S)(\d+) ?/g, (_, mark, count) => mark.repeat(Number(count))));
  const road = new Road(grid);
  const total = laps * targets.length;
  const canJump = rules.walls === "landing";
  const mustLand = rules.finish === "landing";

  /** @param {Point} cell */
  const markAt = ([x, y]) => grid[y]?.[x] ?? "#";

  /** @param {Point} velocity @param {number} action @returns {Point} */
  function steered(velocity, action) {
    const clipped = accelerated(velocity, action).map((speed, axis) =>
      Math.max(speedRange[2 * axis], Math.min(speedRange[2 * axis + 1], speed)),
    );
    return rules.keep_moving && !clipped.some(Boolean) ? velocity : clipped;
  }

  /**
   * The last road cell reached, the new count of targets, and where the move crashes if it does.
   * @param {State} state @param {Point} velocity
   */
  function drive(state, velocity) {
    let { position, visited } = state;
    let hitAt;
    for (const { offset, enteredAt } of crossedCells(velocity)) {
      if (visited === total) break;
      const cell = plus(state.position, offset);
      const mark = markAt(cell);
      if (mark !== "#") {
        position = cell;
        if (mark === targets[visited % targets.length] && !(mustLand && mark === "F")) visited++;
      } else if (!canJump || isSame(offset, velocity)) {
        hitAt = plus(state.position, velocity, canJump ? 1 : enteredAt);
        break;
      }
    }
    const lands = !isSame(position, state.position) && (!hitAt || crash === "stop");
    if (mustLand && lands && markAt(position) === "F" && targets[visited % targets.length] === "F") visited++;
    return { position, visited, hitAt };
  }

  /** @param {Point} position @param {number} visited @param {Luck} luck @returns {State} */
  function afterCrash(position, visited, luck) {
    if (crash !== "restart") return { ...restAt(position), visited, crashed: crash === "end" };
    return { ...restAt(starts[luck.restart]), visited: visited - (visited % targets.length) };
  }

  return {
    start: (position, visited) => ({ ...restAt(position), visited }),
    steered,
    move(state, action, luck) {
      const velocity = luck.slipped ? state.velocity : steered(state.velocity, action);
      const { position, visited, hitAt } = drive(state, velocity);
      return hitAt ? { state: afterCrash(position, visited, luck), hitAt } : { state: { position, velocity, visited } };
    },
    isFinished: ({ visited }) => visited === total,
    targets: ({ visited }) => ({ due: [places[visited % targets.length]], done: [] }),
    ahead({ position, visited }, squares) {
      /** @type {Point[]} */
      const cells = [];
      for (let count = visited; count < total && cells.length < squares; count++) {
        const target = count % targets.length;
        const way = road.way(cells.at(-1) ?? position, targets[target], squares - cells.length);
        cells.push(...(way.length ? way : [places[target]])); // a car that jumps may have no road to it
      }
      return cells.flatMap((cell) => road.around(cell));
    },
    wayToGo: ({ position, visited }) => road.distance(position, targets[visited % targets.length]),
    goal({ visited }) {
      const mark = targets[visited % targets.length];
      const lap = laps > 1 ? `Lap ${Math.floor(visited / targets.length) + 1} of ${laps}. ` : "";
      return `${lap}Next: ${mark === "F" ? "the finish" : `gate ${mark}`}`;
    },
    drawLuck: () => ({ slipped: Math.random() < slip, restart: Math.floor(Math.random() * starts.length) }),
  };
}

/**
 * The cells whose interior a move crosses after its first, each with the share of the move before it.
 * @param {Point} velocity
 */
function* crossedCells([across, up]) {
  const [width, height] = [Math.abs(across), Math.abs(up)];
  for (let x = 0, y = 0; x < width || y < height;) {
    // Which grid line comes next: an upright one, a level one, or both at a corner.
    const [upright, level] = [(2 * x + 1) * height, (2 * y + 1) * width];
    const enteredAt = upright <= level ? (x + 0.5) / width : (y + 0.5) / height;
    if (upright <= level) x++;
    if (level <= upright) y++;
    yield { offset: [across > 0 ? x : -x, up > 0 ? y : -y], enteredAt };
  }
}

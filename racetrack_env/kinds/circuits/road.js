// The way along a circuit's road. It goes cell by cell and knows nothing of speed, so it gives no racing line away.

/** @import { Point } from "../../web/scripts/types.js" */

const MOST_MAPS_KEPT = 3;
const WIDEST_VERGE = 5;

export class Road {
  /** @param {string[]} grid Its rows, from the bottom. */
  constructor(grid) {
    // With a wall all round, so that every cell of road has eight neighbours.
    this.width = grid[0].length + 2;
    const wall = "#".repeat(this.width);
    this.marks = [wall, ...grid.map((row) => `#${row}#`), wall].join("");
    const row = this.width;
    this.sides = [1, -1, row, -row, row + 1, row - 1, 1 - row, -1 - row];
    /** @type {Map<string, Int32Array>} */
    this.maps = new Map();
  }

  /** Up to so many cells, from this one to the nearest with a mark. None, if no road leads there.
   * @param {Point} start @param {string} mark @param {number} most @returns {Point[]} */
  way([x, y], mark, most) {
    const steps = this.stepsTo(mark);
    const cells = [];
    let here = (y + 1) * this.width + x + 1;
    while (steps[here] > 0 && cells.length < most) {
      const from = here;
      here += this.sides.find((side) => steps[from + side] === steps[from] - 1) ?? 0;
      cells.push([(here % this.width) - 1, Math.floor(here / this.width) - 1]);
    }
    return cells;
  }

  /** In king's steps, to the nearest cell with a mark. From road that is cut off, the way leads over the walls.
   * @param {Point} start @param {string} mark */
  distance([x, y], mark) {
    const steps = this.stepsTo(mark);
    const byRoad = steps[(y + 1) * this.width + x + 1];
    if (byRoad >= 0) return byRoad;
    let least = Infinity;
    steps.forEach((count, cell) => {
      if (count < 0) return;
      const across = Math.abs((cell % this.width) - 1 - x);
      const up = Math.abs(Math.floor(cell / this.width) - 1 - y);
      least = Math.min(least, Math.max(across, up) + count);
    });
    return least;
  }

  /** Two corners that take in the road beside a cell, since a way hugs the inside of a bend. @param {Point} cell */
  around([x, y]) {
    const here = (y + 1) * this.width + x + 1;
    const [right, left, up, down] = this.sides.slice(0, 4).map((side) => {
      let clear = 0;
      while (clear < WIDEST_VERGE && this.marks[here + (clear + 1) * side] !== "#") clear++;
      return clear;
    });
    return [
      [x - left, y - down],
      [x + right, y + up],
    ];
  }

  /** For each cell, how far it is by road from the nearest with this mark, or -1. @param {string} mark */
  stepsTo(mark) {
    const kept = this.maps.get(mark);
    if (kept) return kept;
    const { marks } = this;
    const steps = new Int32Array(marks.length).fill(-1);
    const reached = [];
    for (let cell = marks.indexOf(mark); cell >= 0; cell = marks.indexOf(mark, cell + 1)) {
      steps[cell] = 0;
      reached.push(cell);
    }
    for (const cell of reached) {
      for (const side of this.sides) {
        if (marks[cell + side] === "#" || steps[cell + side] >= 0) continue;
        steps[cell + side] = steps[cell] + 1;
        reached.push(cell + side);
      }
    }
    if (this.maps.size >= MOST_MAPS_KEPT) this.maps.clear();
    this.maps.set(mark, steps);
    return steps;
  }
}

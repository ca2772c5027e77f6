// The twin of solvers/tours/rules.py.

/** @import { Point, Rules, State } from "../../web/scripts/types.js" */
import { accelerated, isSame, plus, pointsOn, restAt, squaredDistance } from "../../web/scripts/moves.js";

const CITIES_AHEAD = 20;

/** @param {{cities: Point[]}} course @returns {Rules} */
export function rulesOf({ cities }) {
  const free = cities.slice(0, -1);
  const last = cities[free.length];
  /** @type {Map<string, number[]>} */
  const citiesAt = new Map();
  free.forEach((city, index) => citiesAt.set(`${city}`, [...(citiesAt.get(`${city}`) ?? []), index]));

  /** @param {bigint} mask @param {number} index */
  const has = (mask, index) => (mask >> BigInt(index)) % 2n === 1n;

  /** @param {State} before @param {Point} velocity @returns {State} */
  function driven({ position, visited, mask = 0n }, velocity) {
    for (const point of pointsOn(position, velocity)) {
      for (const index of citiesAt.get(`${point}`) ?? []) {
        if (!has(mask, index)) visited++;
        mask |= 1n << BigInt(index);
      }
    }
    // The last city counts only when the race ends.
    if (visited === free.length && isSame(position, last) && !velocity.some(Boolean)) visited++;
    return { position: plus(position, velocity), velocity, visited, mask };
  }

  return {
    start: (position) => driven({ ...restAt(position), visited: 0 }, restAt(position).velocity),
    move: (state, action) => ({ state: driven(state, accelerated(state.velocity, action)) }),
    isFinished: ({ visited }) => visited === cities.length,
    targets({ mask = 0n }) {
      const due = free.filter((_, index) => !has(mask, index));
      return { due: due.length ? due : [last], done: free.filter((_, index) => has(mask, index)) };
    },
    ahead({ position, mask = 0n }) {
      const due = free.filter((_, index) => !has(mask, index));
      due.sort((one, other) => squaredDistance(one, position) - squaredDistance(other, position));
      return [...due, last].slice(0, CITIES_AHEAD);
    },
    wayToGo({ position, mask = 0n }) {
      const due = free.filter((_, index) => !has(mask, index));
      const distances = (due.length ? due : [last]).map((city) => squaredDistance(position, city));
      return distances.reduce((least, distance) => Math.min(least, distance));
    },
    goal({ visited }) {
      const left = free.length - visited;
      if (left > 1) return `${left.toLocaleString("en")} cities left, in any order`;
      return left === 1 ? "1 city left" : "Stop on the flag";
    },
  };
}

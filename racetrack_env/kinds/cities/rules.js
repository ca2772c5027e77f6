// The twin of solvers/cities.py.

/** @import { Point, Rules } from "../../web/scripts/types.js" */
import { accelerated, isSame, plus, pointsOn, restAt, squaredDistance } from "../../web/scripts/moves.js";

const CITIES_AHEAD = 2;

/** @param {{cities: Point[]}} course @returns {Rules} */
export function rulesOf({ cities }) {
  const last = cities.length - 1;
  return {
    start: (position, visited) => ({ ...restAt(position), visited }),
    move(state, action) {
      const velocity = accelerated(state.velocity, action);
      let visited = state.visited;
      for (const point of pointsOn(state.position, velocity)) {
        while (visited <= last && isSame(cities[visited], point)) visited++;
      }
      return { state: { position: plus(state.position, velocity), velocity, visited } };
    },
    isFinished: ({ position, velocity, visited }) =>
      visited > last && isSame(position, cities[last]) && !velocity.some(Boolean),
    targets({ visited }) {
      const next = Math.min(visited, last);
      return { due: [cities[next]], done: cities.slice(0, next) };
    },
    // The way to take a city depends on where the next one is.
    ahead: ({ visited }) => cities.slice(Math.min(visited, last), visited + CITIES_AHEAD),
    wayToGo: ({ position, visited }) => squaredDistance(position, cities[Math.min(visited, last)]),
    goal: ({ visited }) => (visited >= last ? `Stop on city ${last + 1}` : `Next: city ${visited + 1} of ${last + 1}`),
  };
}

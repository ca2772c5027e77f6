// The twin of solvers/goals.py.

/** @import { Point, Rules } from "../../web/scripts/types.js" */
import { accelerated, isSame, plus, squaredDistance } from "../../web/scripts/moves.js";

/** @param {{firstVelocity: Point, goal: {position: Point, velocity: Point}}} course @returns {Rules} */
export function rulesOf({ firstVelocity, goal }) {
  return {
    start: (position, visited) => ({ position, velocity: firstVelocity, visited }),
    move(state, action) {
      const velocity = accelerated(state.velocity, action);
      const position = plus(state.position, velocity);
      const isReached = isSame(position, goal.position) && isSame(velocity, goal.velocity);
      return { state: { position, velocity, visited: Number(isReached) } };
    },
    isFinished: ({ visited }) => visited === 1,
    targets: () => ({ due: [goal.position], done: [] }),
    ahead: () => [goal.position],
    wayToGo: ({ position }) => squaredDistance(position, goal.position),
    goal: () => `Reach the goal with velocity (${goal.velocity.join(", ")})`,
  };
}

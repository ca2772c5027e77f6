// What the rules of every kind of course share.

/** @import { Luck, Point } from "./types.js" */

/** @type {Luck} */
export const NO_LUCK = { slipped: false, restart: 0 };

/** @param {Point} point @param {Point} other */
export function minus(point, other) {
  return point.map((value, axis) => value - other[axis]);
}

/** @param {Point} one @param {Point} other */
export function distanceBetween(one, other) {
  return Math.hypot(...minus(one, other));
}

/** A whole number on the grid, so that equal distances compare as equal. @param {Point} one @param {Point} other */
export function squaredDistance(one, other) {
  return minus(one, other).reduce((sum, difference) => sum + difference * difference, 0);
}

/** The point, moved so many times by a change. @param {Point} point @param {Point} change */
export function plus(point, change, times = 1) {
  return point.map((value, axis) => value + times * change[axis]);
}

/** @param {Point} one @param {Point} other */
export function isSame(one, other) {
  return one.every((value, axis) => value === other[axis]);
}

/** @param {number} value @param {{least: number, most: number}} range */
export function clamped(value, { least, most }) {
  return Math.max(least, Math.min(most, value));
}

/** @param {Point} point */
export function restAt(point) {
  return { position: point, velocity: point.map(() => 0) };
}

/**
 * An action's base-3 digits are the accelerations plus one, the first axis most significant.
 * @param {Point} velocity @param {number} action
 */
export function accelerated(velocity, action) {
  return velocity.map((speed, axis) => {
    const placeValue = 3 ** (velocity.length - 1 - axis);
    const digit = Math.floor(action / placeValue) % 3;
    return speed + digit - 1;
  });
}

/**
 * Every point of the grid that a move passes through, in order, with both its ends.
 * @param {Point} position @param {Point} velocity
 */
export function* pointsOn(position, velocity) {
  const steps = velocity.map(Math.abs).reduce(greatestDivisor);
  const unit = velocity.map((speed) => speed / Math.max(1, steps));
  for (let step = 0; step <= steps; step++) yield plus(position, unit, step);
}

/** @param {number} one @param {number} other @returns {number} */
function greatestDivisor(one, other) {
  return other ? greatestDivisor(other, one % other) : one;
}

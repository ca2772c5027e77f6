// Fingers and the mouse on a view: a tap chooses, a drag pans, and a pinch or the wheel zooms.

/** @import { Camera } from "./camera.js" */
/** @import { Point } from "./types.js" */
import { distanceBetween, minus, plus } from "./moves.js";

// In pixels.
const LONGEST_TAP = 8;
const WHEEL_TO_DOUBLE = 300;

/** @param {Element} element @param {MouseEvent} event */
export function spotOn(element, { clientX, clientY }) {
  const { left, top } = element.getBoundingClientRect();
  return [clientX - left, clientY - top];
}

/** @param {Camera} camera @param {(spot: Point, isFinger: boolean) => void} tap */
export function listenForGestures(camera, tap) {
  const element = /** @type {HTMLElement} */ (camera.view.element);
  /** Where each pointer that is down was last seen. @type {Map<number, Point>} */
  const pointers = new Map();
  let isTap = false;

  element.onpointerdown = (event) => {
    if (event.button) return;
    element.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, spotOn(element, event));
    isTap = pointers.size === 1;
  };
  element.onpointermove = (event) => {
    const from = pointers.get(event.pointerId);
    const to = spotOn(element, event);
    if (!from || (isTap && distanceBetween(from, to) < LONGEST_TAP)) return;
    isTap = false;
    const other = [...pointers.values()].find((spot) => spot !== from);
    pointers.set(event.pointerId, to);
    if (other) pinch(camera, other, from, to);
    else camera.pull(from, to);
  };
  element.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && isTap) tap(spotOn(element, event), event.pointerType === "touch");
  };
  element.onpointercancel = (event) => pointers.delete(event.pointerId);
  element.onwheel = (event) => {
    // Inside another page, the wheel scrolls that page. A pinch on a touchpad comes as the wheel with Ctrl.
    if (window !== window.top && !event.ctrlKey) return;
    event.preventDefault();
    const spot = spotOn(element, event);
    camera.pull(spot, spot, 2 ** (-event.deltaY / WHEEL_TO_DOUBLE));
  };
}

/** One finger is still, and another has moved.
 * @param {Camera} camera @param {Point} still @param {Point} from @param {Point} to */
function pinch(camera, still, from, to) {
  /** @param {Point} spot */
  const midway = (spot) => plus(still, minus(spot, still), 0.5);
  /** @param {Point} spot */
  const spread = (spot) => Math.max(1, distanceBetween(spot, still));
  camera.pull(midway(from), midway(to), spread(to) / spread(from));
}

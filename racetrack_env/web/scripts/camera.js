// Where a view looks: at the whole course, after the car, or where the visitor has put it.

/** @import { Mode, Point } from "./types.js" */
/** @import { Aim, View } from "./view.js" */
import { clamped, minus, plus } from "./moves.js";

// In pixels to a square. Where the whole course has fewer than the first, the camera follows the visitor's car.
const EASY_TO_AIM = 18;
const CLOSEST_ZOOM = 80;

export class Camera {
  /** @param {View} view */
  constructor(view) {
    this.view = view;
    /** Null leaves that to the camera. @type {boolean | null} */
    this.follows = null;
    this.chosenScale = 0;
    /** Where a drag or a pinch has left it. @type {Aim | null} */
    this.held = null;
  }

  /** @param {boolean | null} follows */
  reset(follows = null) {
    this.follows = follows;
    this.chosenScale = 0;
    this.held = null;
  }

  get isAdjusted() {
    return this.held !== null || this.chosenScale > 0;
  }

  /** @param {Mode} mode */
  isFollowing(mode) {
    if (this.chosenScale) return true;
    return this.follows ?? (mode.isDriving && this.view.whole().scale < EASY_TO_AIM);
  }

  /** @param {Mode} mode @returns {Aim} */
  aim(mode) {
    const { view } = this;
    if (this.held) return this.held;
    if (this.isFollowing(mode)) return view.close(mode.wishes(view), this.chosenScale);
    return view.whole(mode.outskirts());
  }

  /** Go back to the car, at whatever scale was chosen. */
  release() {
    this.held = null;
  }

  /** About the car, or the middle of what is held. @param {number} factor */
  zoom(factor) {
    const middle = this.view.size.map((side) => side / 2);
    if (this.held) this.pull(middle, middle, factor);
    else this.chosenScale = this.allowed(factor * (this.chosenScale || this.view.scale));
  }

  /** Bring what is at one spot to another, and enlarge it. @param {Point} from @param {Point} to */
  pull(from, to, factor = 1) {
    const { view } = this;
    const before = this.held ?? { center: view.center, scale: view.scale };
    const scale = factor === 1 ? before.scale : this.allowed(factor * before.scale);
    const shift = minus(view.placeAt(from, before), view.placeAt(to, { center: before.center, scale }));
    this.held = { center: plus(before.center, shift), scale };
    if (factor !== 1) this.chosenScale = scale;
    view.approach(this.held); // at once, so that it stays under the fingers
  }

  /** @param {number} scale */
  allowed(scale) {
    const least = Math.min(this.view.scale, this.view.whole().scale / 2);
    return clamped(scale, { least, most: CLOSEST_ZOOM });
  }
}

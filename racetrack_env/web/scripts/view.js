// One view of the course: a camera over the backdrops that Python drew.

/** @import { Point, Backdrop } from "./types.js" */
import { clamped, minus, plus } from "./moves.js";

// In pixels to a square: the closest that the camera goes by itself, and between which it changes to the close-up.
const CLOSEST = 36;
const CLOSE_UP_FROM = { least: 1.5, most: 7 };
// Around what is fitted: so many squares, and then room for a sign.
const SQUARES_AROUND = 1.5;
const PIXELS_AROUND = 24;
const PIXELS_AROUND_THE_WHOLE = 8;
const MOST_PAPER_LINE = 2.5;
const SIGN_SIZE = { least: 0.9, most: 1.25 };

/** @typedef {{center: Point, scale: number}} Aim */

/**
 * Points to keep in view, if that leaves a square `least` pixels.
 * @typedef {{points: Point[], least: number}} Wish
 */

export class View {
  /** @param {Element} element @param {Backdrop[]} backdrops */
  constructor(element, backdrops) {
    this.element = element;
    this.backdrops = backdrops;
    const [ground, trails, signs, marks] = element.children;
    /** The layers that Python drew. Each has a drawing for each backdrop. */
    this.layers = [ground, signs].map((svg) => ({ svg, drawings: [...svg.children] }));
    this.trails = trails;
    this.marks = marks;
    this.markup = { trails: "", marks: "" };
    this.isAgainstTime = backdrops[0].axes[0] < 0;
    this.stretch = backdrops[0].unit[0] / backdrops[0].unit[1];
    this.size = [1, 1];
    this.center = [0, 0];
    this.scale = 0;
    /** How large signs are on the screen, as a multiple of how they were drawn. */
    this.signSize = 1;
  }

  measure() {
    this.size = [Math.max(1, this.element.clientWidth), Math.max(1, this.element.clientHeight)];
    this.scale = 0;
  }

  /** Most input changes nothing on the board, and then nothing is drawn again.
   * @param {{trails: string, marks: string}} markup What lies under the signs, and what lies over them. */
  mark(markup) {
    if (markup.trails !== this.markup.trails) this.trails.innerHTML = markup.trails;
    if (markup.marks !== this.markup.marks) this.marks.innerHTML = markup.marks;
    this.markup = markup;
  }

  /** From the course to this view's plane. @param {Point} position */
  flat(position, moment = 0) {
    const [across, up] = this.backdrops[0].axes;
    return [position[across] ?? moment, position[up]];
  }

  /** From the course to pixels. @param {Point} position */
  spot(position, moment = 0) {
    const [x, y] = minus(this.flat(position, moment), this.center);
    return [this.size[0] / 2 + x * this.scale * this.stretch, this.size[1] / 2 - y * this.scale];
  }

  /** @param {Point} spot */
  holds([x, y], margin = 0) {
    return x > -margin && y > -margin && x < this.size[0] + margin && y < this.size[1] + margin;
  }

  /** From pixels to this view's plane. @param {Point} spot @param {Aim} aim */
  placeAt([x, y], { center, scale } = this) {
    return plus(center, [(x - this.size[0] / 2) / this.stretch, this.size[1] / 2 - y], 1 / scale);
  }

  /** The whole course, and these points too. @param {Point[]} points @returns {Aim} */
  whole(points = []) {
    const { corners, unit } = this.backdrops[0];
    const around = points.flatMap((point) => [plus(point, [1, 1]), plus(point, [-1, -1])]);
    const { center, scale } = this.fitted([...corners, ...around], 0, PIXELS_AROUND_THE_WHOLE);
    return { center, scale: Math.min(scale, Math.max(CLOSEST, 1.25 * unit[1])) };
  }

  /** As much as can be shown of the wishes. The first is shown whatever scale is chosen.
   * @param {Wish[]} wishes @returns {Aim} */
  close(wishes, chosenScale = 0) {
    // Each fit shows one wish, and those before it that could be met.
    const fits = [this.fitted(wishes[0].points)];
    for (const { points, least } of wishes.slice(1)) {
      const fit = this.fitted([...fits[fits.length - 1].corners, ...points]);
      if (fit.scale >= least) fits.push(fit);
    }
    const widest = fits[fits.length - 1];
    const scale = chosenScale ? Math.min(chosenScale, fits[0].scale) : Math.min(CLOSEST, widest.scale);
    // From the middle of them all, slide just far enough to show each fit. The first wish has the last word.
    let { center } = widest;
    for (const fit of fits.reverse()) {
      center = center.map((value, axis) => {
        const slack = Math.max(0, (fit.room[axis] / scale - fit.extent[axis]) / 2);
        return clamped(value, { least: fit.center[axis] - slack, most: fit.center[axis] + slack });
      });
    }
    return { center, scale };
  }

  /** @param {Point[]} points */
  fitted(points, squares = SQUARES_AROUND, pixels = PIXELS_AROUND) {
    const xs = points.map(([x]) => x);
    const ys = points.map(([, y]) => y);
    const low = [Math.min(...xs), Math.min(...ys)];
    const high = [Math.max(...xs), Math.max(...ys)];
    const extent = minus(high, low).map((side) => side + 2 * squares);
    const room = this.size.map((side) => Math.max(side / 2, side - 2 * pixels));
    const scale = Math.min(room[0] / (extent[0] * this.stretch), room[1] / extent[1]);
    return { center: plus(low, minus(high, low), 0.5), corners: [low, high], extent, room, scale };
  }

  /** Go this share of the way, and return whether more is left. @param {Aim} aim */
  approach(aim, share = 1) {
    const way = minus(aim.center, this.center);
    const isNear = Math.hypot(...way) * aim.scale < 0.5 && Math.abs(aim.scale / this.scale - 1) < 0.002;
    const part = isNear || !this.scale ? 1 : share;
    this.center = plus(this.center, way, part);
    // Evenly in the squares that are shown, so that what both ends show stays in view.
    this.scale = part === 1 ? aim.scale : 1 / ((1 - part) / this.scale + part / aim.scale);
    this.slideLayers();
    return part < 1;
  }

  slideLayers() {
    const drawnScale = this.backdrops[0].unit[1];
    const isClose = this.scale > Math.max(drawnScale, clamped(3 * drawnScale, CLOSE_UP_FROM));
    const index = isClose ? this.backdrops.length - 1 : 0;
    const { origin, unit } = this.backdrops[index];
    const enlargement = this.scale / unit[1];
    this.signSize = clamped(enlargement, SIGN_SIZE);
    const [width, height] = this.size.map((side) => side / enlargement);
    const x = origin[0] + this.center[0] * unit[0] - width / 2;
    const y = origin[1] - this.center[1] * unit[1] - height / 2;
    const box = `${x} ${y} ${width} ${height}`;
    // From afar, the lines of the paper fade rather than crowd.
    const paperLine = Math.min(MOST_PAPER_LINE, 1 / enlargement);
    for (const { svg, drawings } of this.layers) {
      const drawing = drawings[index];
      if (svg.lastChild !== drawing || svg.firstChild !== drawing) svg.replaceChildren(drawing);
      if (svg.getAttribute("viewBox") === box) continue;
      svg.setAttribute("viewBox", box);
      svg.setAttribute("style", `--sign-scale:${this.signSize / enlargement};--paper-line:${paperLine}px`);
      const paper = drawing.querySelector(".paper");
      for (const [name, value] of Object.entries({ x, y, width, height })) paper?.setAttribute(name, `${value}`);
    }
  }
}

// A magnified corner of the board. It shows the nine choices when the board has zoomed out too far for them.

/** @import { Point } from "./types.js" */
import { made } from "./elements.js";
import { View } from "./view.js";

const NEEDED_BELOW_PIXELS_A_SQUARE = 10;
const SQUARES_ACROSS = 5.4;
// In pixels: how near a point may come before the loupe gets out of its way.
const CLEARANCE = 16;
const CORNERS = [
  { left: 0, top: 1 },
  { left: 1, top: 1 },
  { left: 0, top: 0 },
  { left: 1, top: 0 },
];

export class Loupe {
  /** @param {View} board */
  constructor(board) {
    this.board = board;
    this.corner = CORNERS[0];
    // A copy of the closest backdrop, whose patterns need names of their own.
    const [ground, signs] = board.layers.map(({ drawings }) => {
      const drawing = drawings[drawings.length - 1].outerHTML.replace(/ id="|url\(#/g, "$&loupe-");
      return `<svg class="backdrop">${drawing}</svg>`;
    });
    this.element = made("div");
    this.element.id = "loupe";
    this.element.hidden = true;
    this.element.innerHTML = `${ground}<svg class="trails"></svg>${signs}<svg class="marks"></svg>`;
    board.element.parentElement?.after(this.element);
    this.view = new View(this.element, board.backdrops.slice(-1));
  }

  /** Return whether it is shown.
   * @param {Point | null} center Null if no move is due. @param {Point[]} points What it should not cover. */
  look(center, points) {
    const { board, element, view } = this;
    const isNeeded = center !== null && board.scale < NEEDED_BELOW_PIXELS_A_SQUARE;
    element.hidden = !isNeeded;
    if (!isNeeded) return false;
    view.measure();
    view.approach({ center, scale: view.size[0] / SQUARES_ACROSS });
    const spots = points.map((point) => board.spot(point));
    for (const corner of CORNERS) {
      if (this.covered(corner, spots) < this.covered(this.corner, spots)) this.corner = corner;
    }
    element.classList.toggle("right", this.corner.left === 1);
    element.classList.toggle("bottom", this.corner.top === 1);
    return true;
  }

  /** How many of the spots it would cover. @param {{left: number, top: number}} corner @param {Point[]} spots */
  covered({ left, top }, spots) {
    const reach = this.view.size[0] + CLEARANCE;
    const [width, height] = this.board.size;
    return spots.filter(([x, y]) => Math.abs(x - left * width) < reach && Math.abs(y - top * height) < reach).length;
  }
}

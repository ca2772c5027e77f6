// One car's drive.

/** @import { Entrant, Luck, Point, Rules } from "./types.js" */
import { minus, NO_LUCK, plus } from "./moves.js";

export class Drive {
  /** @param {Rules} rules @param {Entrant} entrant */
  constructor(rules, entrant) {
    this.rules = rules;
    this.entrant = entrant;
    this.states = [rules.start(entrant.position, entrant.visited)];
    /** @type {{action: number, luck: Luck, hitAt?: Point}[]} */
    this.moves = [];
    /** The least and the greatest of each coordinate that the car has had. */
    this.bounds = [entrant.position, entrant.position];
    entrant.actions.forEach((action, step) => this.move(action, entrant.luck[step] ?? NO_LUCK));
  }

  get state() {
    return this.states[this.moves.length];
  }

  get isOver() {
    return this.state.crashed === true || this.rules.isFinished(this.state);
  }

  /** @param {number} action @param {Luck} luck */
  move(action, luck) {
    const { state, hitAt } = this.rules.move(this.state, action, luck);
    const [low, high] = this.bounds;
    this.bounds = [
      state.position.map((value, axis) => Math.min(value, low[axis])),
      state.position.map((value, axis) => Math.max(value, high[axis])),
    ];
    this.states.push(state);
    this.moves.push({ action, luck, hitAt });
  }

  undo() {
    if (this.moves.pop()) this.states.pop();
  }

  /** How many whole moves are shown. @param {number} moment */
  stepAt(moment) {
    return Math.min(Math.floor(moment), this.moves.length);
  }

  /** Where a move's line ends, which after a crash is not where the car ends up. @param {number} step */
  endOf(step) {
    return this.moves[step].hitAt ?? this.states[step + 1].position;
  }

  /** @param {number} moment */
  positionAt(moment) {
    const step = this.stepAt(moment);
    const { position } = this.states[step];
    if (step === this.moves.length) return position;
    return plus(position, minus(this.endOf(step), position), moment - step);
  }
}

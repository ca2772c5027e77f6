// Racing the sender's ghost and the solver's run.

/** @import { Entrant, Luck, Point, Race, Rules } from "./types.js" */
/** @import { View } from "./view.js" */
import { Drive } from "./drive.js";
import { element, made, wantsCalm } from "./elements.js";
import { cross, disc, line, nearest } from "./marks.js";
import { accelerated, distanceBetween, isSame, NO_LUCK, plus } from "./moves.js";
import { showResult } from "./result.js";

/** For accelerations of -1, 0 or 1. @param {number} across @param {number} up */
const actionOf = (across, up) => 3 * (across + 1) + (up + 1);

// In reading order. The variation selectors keep phones from drawing the arrows as emoji.
const PAD = [..."QWEASDZXC"].map((letter, place) => ({
  letter,
  keys: [`Key${letter}`, `Numpad${"789456123"[place]}`],
  arrow: `${"↖↑↗←•→↙↓↘"[place]}\ufe0e`,
  name: ["up left", "up", "up right", "left", "keep speed", "right", "down left", "down", "down right"][place],
  action: actionOf((place % 3) - 1, 1 - Math.floor(place / 3)),
}));
const COAST = actionOf(0, 0);
/** @type {Record<string, Point>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const BRAKE_BOTH_WAYS = actionOf(-1, -1);
const SECONDS_A_MOVE = 0.18;
// In pixels to a square.
const LEAST_TO_SHOW_BRAKING = 5;
const LEAST_TO_SHOW_THE_TARGET = 14;

export class Racing {
  /** @param {Race} race @param {Entrant} visitor @param {Rules} rules @param {Drive[]} rivals */
  constructor(race, visitor, rules, rivals) {
    this.race = race;
    this.rules = rules;
    this.steered = rules.steered ?? accelerated;
    this.subject = new Drive(rules, visitor);
    this.drives = [this.subject, ...rivals];
    this.moment = 0;
    this.aimed = COAST;
    /** By step, so that an undo does not roll the dice again. @type {Luck[]} */
    this.luck = [];
    this.usedUndo = false;
    this.isWarned = false;
    this.buttons = PAD.map(({ arrow, letter, name, action }) => {
      const button = made("button", arrow, made("kbd", letter));
      button.setAttribute("aria-label", name);
      button.onclick = () => this.move(action);
      button.onmousemove = () => (this.aimed = action);
      return button;
    });
    element("pad").replaceChildren(...this.buttons);
    element("undo").onclick = () => this.undo();
    this.changed();
  }

  /** @param {number} action */
  move(action) {
    const step = this.subject.moves.length;
    if (this.subject.isOver) return;
    this.luck[step] ??= this.rules.drawLuck?.() ?? NO_LUCK;
    this.subject.move(action, this.luck[step]);
    this.moment = step;
    this.changed();
  }

  undo() {
    // The first undo spoils a medal, so it takes a second press.
    this.isWarned = !this.isWarned && !this.usedUndo && this.race.medals.length > 0;
    if (this.isWarned) return;
    this.usedUndo = true;
    this.subject.undo();
    this.changed();
  }

  changed() {
    const { isOver, moves } = this.subject;
    this.aimed = COAST;
    this.isWarned = false;
    element("task").hidden = moves.length > 0;
    element("undo").disabled = moves.length === 0;
    element("pad").hidden = isOver;
    element("result").hidden = !isOver;
    if (isOver) showResult(this.race, this.subject, this.usedUndo);
    const choices = this.choices();
    PAD.forEach(({ action }, place) => this.buttons[place].classList.toggle("crashes", !!choices[action]?.hitAt));
  }

  /** By action: where it aims, and where it would hit a wall. */
  choices() {
    const { state, isOver } = this.subject;
    if (isOver) return [];
    return Array.from({ length: PAD.length }, (_, action) => ({
      aim: plus(state.position, this.steered(state.velocity, action)),
      ...this.rules.move(state, action, NO_LUCK),
    }));
  }

  /** Return whether the key was taken. @param {string} code */
  press(code) {
    const button = { KeyU: "undo", Backspace: "undo", KeyN: "again" }[code];
    const action = ["Enter", "Space"].includes(code) ? this.aimed : PAD.find(({ keys }) => keys.includes(code))?.action;
    if (button) element(button).click();
    else if (action !== undefined) this.move(action);
    else if (code in ARROWS) {
      const [across, up] = accelerated(ARROWS[code], this.aimed).map(Math.sign);
      this.aimed = actionOf(across, up);
    } else return false;
    return true;
  }

  /** The pointer is at this spot, and has perhaps been pressed there.
   * @param {View} view @param {Point} spot @param {boolean} isPressed */
  point(view, spot, isPressed) {
    const spots = this.choices().map(({ aim }) => view.spot(aim));
    const closest = nearest(spots, spot);
    if (!closest || distanceBetween(closest, spot) > Math.max(14, 0.75 * view.scale)) return;
    this.aimed = spots.indexOf(closest);
    if (isPressed) this.move(this.aimed);
  }

  /** Return whether it is still in motion. @param {number} seconds */
  update(seconds) {
    const { isOver, moves } = this.subject;
    const end = isOver ? Math.max(...this.drives.map((drive) => drive.moves.length)) : moves.length;
    const pace = Math.max(1, (end - this.moment) / 4) / SECONDS_A_MOVE;
    this.moment = wantsCalm() ? end : Math.min(end, this.moment + pace * seconds);
    PAD.forEach(({ action }, place) => this.buttons[place].classList.toggle("aimed", action === this.aimed));
    return this.moment < end;
  }

  status() {
    const { state, moves, isOver } = this.subject;
    const last = moves.at(-1);
    if (this.isWarned) return "Undo makes your medal hollow. Press it again to go on.";
    if (isOver) return this.race.optimum;
    let news = "";
    if (last?.hitAt) news = "Crash! ";
    else if (last?.luck.slipped) news = "The car slipped, and kept its speed. ";
    const limits = this.race.medals.map(([medal, limit]) => `${medal} ${limit}`).join(", ");
    const figures = `Move ${moves.length + 1}, speed (${state.velocity.join(", ")}).`;
    return `${news}${this.rules.goal(state)}.\n${last ? figures : limits}`;
  }

  /** Not where the rules keep a car moving. */
  get canStop() {
    return this.steered([1, 1], BRAKE_BOTH_WAYS).every((speed) => speed === 0);
  }

  /** Where the car would stop if it braked from now on. */
  brakingPoint() {
    const { position, velocity } = this.subject.state;
    if (!this.canStop) return position;
    return position.map((at, axis) => at + (velocity[axis] * (Math.abs(velocity[axis]) - 1)) / 2);
  }

  /** What a close camera should show. @param {View} view */
  wishes(view) {
    const { state } = this.subject;
    const car = [state.position, plus(state.position, state.velocity)];
    const target = nearest(this.rules.targets(state).due, state.position);
    const isNear = view.fitted([...car, this.brakingPoint(), target]).scale >= LEAST_TO_SHOW_THE_TARGET;
    return [
      { points: car, least: 0 },
      { points: [this.brakingPoint()], least: LEAST_TO_SHOW_BRAKING },
      ...(isNear ? [{ points: [target], least: 0 }] : []),
    ];
  }

  /** @param {View} view */
  marksBelow(view) {
    const choice = this.choices()[this.aimed];
    if (!choice || this.moment < this.subject.moves.length) return "";
    const end = view.spot(choice.hitAt ?? choice.state.position);
    return line(view.spot(this.subject.state.position), end, "stroke:var(--ink);stroke-width:1.5;stroke-dasharray:2 5");
  }

  /** @param {View} view */
  marksAbove(view) {
    if (this.subject.isOver) return "";
    const radius = Math.max(2.5, Math.min(8, 0.25 * view.scale));
    const [x, y] = view.spot(this.brakingPoint());
    const braking = `<rect x="${x - 11}" y="${y - 11}" width="22" height="22" rx="3" style="stroke:var(--soft-ink)"/>`;
    const rings = this.choices().map(({ aim, hitAt }, _, all) => {
      if (hitAt) return cross(view.spot(aim), 0.8 * radius);
      const fill = isSame(aim, all[this.aimed].aim) ? "var(--yellow)" : "white";
      const edge = this.subject.entrant.color;
      return disc(view.spot(aim), radius, `fill:${fill};fill-opacity:.75;stroke-width:2;stroke:${edge}`);
    });
    return `${this.canStop ? braking : ""}<g id="choices">${rings.join("")}</g>`;
  }
}

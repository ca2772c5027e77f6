// Racing the sender's ghost and the solver's run.

/** @import { Entrant, Luck, Point, Race, Rules } from "./types.js" */
/** @import { Secret } from "./secret.js" */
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
const ABOUT_UNDO = "Undo makes your medal hollow. Press it again to go on.";
const ABOUT_LOOKING = "Your result will say that you looked. Press it again to go on.";
const SECONDS_A_MOVE = 0.18;
// In pixels to a square.
const LEAST_TO_LOOK_AHEAD = 1.5;
const LEAST_TO_LOOK_FURTHER = 5;
const LEAST_FOR_A_FINGER = 24;
const SQUARES_PAST_BRAKING = 15;

export class Racing {
  name = "racing";

  /** @param {Race} race @param {Entrant} visitor @param {Rules} rules @param {Drive[]} rivals
   * @param {Secret} secret @param {(hasEndedOrResumed: boolean) => void} onChange */
  constructor(race, visitor, rules, rivals, secret, onChange) {
    this.race = race;
    this.rules = rules;
    this.rivals = rivals;
    this.secret = secret;
    this.onChange = onChange;
    this.steered = rules.steered ?? accelerated;
    this.subject = new Drive(rules, visitor);
    this.moment = 0;
    this.aimed = COAST;
    /** By step, so that an undo does not roll the dice again. @type {Luck[]} */
    this.luck = [];
    this.usedUndo = false;
    /** Shown after the first press of a button that takes two. */
    this.warning = "";
    this.isDriving = true;
    /** What there is to plan for, the most pressing first. @type {Point[]} */
    this.ahead = [];
    this.buttons = PAD.map(({ arrow, letter, name, action }) => {
      const button = made("button", arrow, made("kbd", letter));
      button.setAttribute("aria-label", name);
      button.onclick = () => this.move(action);
      button.onpointerdown = button.onpointermove = () => (this.aimed = action);
      return button;
    });
    element("pad").replaceChildren(...this.buttons);
    element("undo").onclick = () => this.undo();
    this.changed();
  }

  get drives() {
    return this.secret.isKept ? [this.subject] : [this.subject, ...this.rivals];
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
    if (!this.usedUndo && this.race.medals.length > 0 && !this.isConfirmed(ABOUT_UNDO)) return;
    this.usedUndo = true;
    this.subject.undo();
    this.changed();
  }

  /** Whether this is the second press. The first only gives the warning. @param {string} warning */
  isConfirmed(warning) {
    this.warning = this.warning === warning ? "" : warning;
    return !this.warning;
  }

  /** Whether the visitor goes on to watch. The button lies by the pad, and a look cannot be taken back. */
  mayLook() {
    return this.secret.wasSeen || this.isConfirmed(ABOUT_LOOKING);
  }

  changed() {
    const { isOver, moves, state } = this.subject;
    this.aimed = COAST;
    this.warning = "";
    element("task").hidden = moves.length > 0 || this.race.isChallenge;
    element("undo").disabled = moves.length === 0;
    element("pad").hidden = isOver;
    element("result").hidden = !isOver;
    if (isOver) {
      showResult(this.race, this.subject, { usedUndo: this.usedUndo, sawLines: this.secret.wasSeen });
      this.secret.reveal();
    }
    const choices = this.choices();
    PAD.forEach(({ action }, place) => {
      this.buttons[place].classList.toggle("crashes", !!choices[action]?.hitAt);
      this.buttons[place].classList.toggle("reaches", !!choices[action]?.reaches);
    });
    const brakingDistance = Math.ceil(distanceBetween(state.position, this.brakingPoint()));
    this.ahead = isOver ? [] : this.rules.ahead(state, brakingDistance + SQUARES_PAST_BRAKING);
    this.onChange(this.isDriving === isOver);
    this.isDriving = !isOver;
  }

  /** By action: where it aims, where it would hit a wall, and whether it reaches a target. */
  choices() {
    const { state, isOver } = this.subject;
    if (isOver) return [];
    return Array.from({ length: PAD.length }, (_, action) => {
      const outcome = this.rules.move(state, action, NO_LUCK);
      const reaches = !outcome.hitAt && (outcome.state.visited > state.visited || this.rules.isFinished(outcome.state));
      return { ...outcome, reaches, aim: plus(state.position, this.steered(state.velocity, action)) };
    });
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

  /** Aim at the choice that is at this spot. Return whether there is one. @param {View} view @param {Point} spot */
  point(view, spot) {
    const spots = this.choices().map(({ aim }) => view.spot(aim));
    const closest = nearest(spots, spot);
    if (!closest || distanceBetween(closest, spot) > Math.max(14, 0.75 * view.scale)) return false;
    this.aimed = spots.indexOf(closest);
    return true;
  }

  /** Where the rings are too close for a finger to tell apart, its tap only aims.
   * @param {View} view @param {Point} spot @param {boolean} isFinger */
  tap(view, spot, isFinger) {
    const isSure = !isFinger || view.scale >= LEAST_FOR_A_FINGER;
    if (this.point(view, spot) && isSure) this.move(this.aimed);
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
    if (this.warning) return this.warning;
    if (isOver) return this.race.optimum;
    let news = "";
    if (last?.hitAt) news = "Crash! ";
    else if (last?.luck.slipped) news = "The car slipped, and kept its speed. ";
    const limits = this.race.medals.map(([medal, limit]) => `${medal} ${limit}`).join(", ");
    const figures = `Move ${moves.length + 1}, speed (${state.velocity.join(", ")}).`;
    return `${news}${this.rules.goal(state)}.\n${last || this.race.isChallenge ? figures : limits}`;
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

  /** The middle of the nine choices, or null once the race is over. */
  get landing() {
    return this.choices()[COAST]?.aim ?? null;
  }

  wishes() {
    const [next, ...later] = this.ahead;
    return [
      { points: [this.subject.state.position, ...this.choices().map(({ aim }) => aim)], least: 0 },
      { points: [this.brakingPoint()], least: LEAST_TO_LOOK_AHEAD },
      { points: next ? [next] : [], least: LEAST_TO_LOOK_AHEAD },
      ...later.map((point) => ({ points: [point], least: this.leastToShow(point) })),
    ];
  }

  /** What the car can no longer stop short of is worth a smaller scale. @param {Point} point */
  leastToShow(point) {
    const { position } = this.subject.state;
    const isUnavoidable = distanceBetween(point, position) <= distanceBetween(this.brakingPoint(), position);
    return isUnavoidable ? LEAST_TO_LOOK_AHEAD : LEAST_TO_LOOK_FURTHER;
  }

  outskirts() {
    if (this.isDriving) return [this.subject.state.position, ...this.choices().map(({ aim }) => aim)];
    return this.drives.flatMap((drive) => drive.bounds);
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
    const radius = Math.max(2, Math.min(9, 0.3 * view.scale));
    const [x, y] = view.spot(this.brakingPoint());
    const braking = `<rect x="${x - 11}" y="${y - 11}" width="22" height="22" rx="3" style="stroke:var(--soft-ink)"/>`;
    const choices = this.choices();
    const rings = choices.map(({ aim, hitAt, reaches }) => {
      if (hitAt) return cross(view.spot(aim), 0.8 * radius);
      const fill = reaches ? "var(--yellow)" : "none";
      const edge = `stroke:${this.subject.entrant.color};stroke-width:${Math.min(1.75, radius / 3)}`;
      return disc(view.spot(aim), radius, `fill:${fill};fill-opacity:.6;${edge}`);
    });
    const aimed = disc(view.spot(choices[this.aimed].aim), radius + 3, "stroke:var(--ink);stroke-width:1.5");
    const isSlow = isSame(this.brakingPoint(), this.subject.state.position);
    return `${isSlow ? "" : braking}<g class="choices">${rings.join("")}</g>${aimed}`;
  }
}

// Watching the race that was sent.

/** @import { Race, Rules } from "./types.js" */
/** @import { View } from "./view.js" */
import { Drive } from "./drive.js";
import { element, made, say, wantsCalm } from "./elements.js";
import { MOST_MOVES, trail } from "./marks.js";

const MOVES_A_SECOND = 4;
const MOST_SECONDS = 45;

export class Watching {
  name = "watching";
  isDriving = false;

  /** @param {Race} race @param {Rules} rules */
  constructor(race, rules) {
    this.optimum = race.optimum;
    this.drives = race.racers.map((entrant) => new Drive(rules, entrant));
    this.best = race.best === null ? null : this.drives[race.best];
    this.length = Math.max(...this.drives.map((drive) => drive.moves.length));
    // Inside another page, it waits to be asked.
    this.isPlaying = window === window.top && !wantsCalm() && !race.isChallenge;
    this.moment = this.isPlaying ? 0 : this.length;
    this.subject = this.drives[0];
    this.choose(this.subject);

    element("scrub").max = `${this.length}`;
    element("scrub").oninput = () => this.goTo(element("scrub").valueAsNumber);
    element("play").onclick = () => this.playOrPause();
    element("back").onclick = () => this.goTo(Math.ceil(this.moment) - 1);
    element("forward").onclick = () => this.goTo(Math.floor(this.moment) + 1);
    element("mistake").onclick = () => this.goToNextMistake();
    element("line").disabled = !this.best;
    say("line-name", race.medals.length ? "Optimal line" : "Solver's line");
  }

  /** Whose mistakes and targets are shown. @param {Drive} drive */
  choose(drive) {
    this.subject = drive;
    const ticks = drive.entrant.mistakes.map(({ step, color }) => {
      const tick = made("i");
      Object.assign(tick.style, { left: `${(100 * step) / this.length}%`, background: color });
      return tick;
    });
    element("ticks").replaceChildren(...ticks.slice(0, 1000));
    element("mistake").disabled = !ticks.length;
  }

  /** @param {number} moment */
  goTo(moment) {
    this.isPlaying = false;
    this.moment = Math.max(0, Math.min(this.length, moment));
  }

  goToNextMistake() {
    const steps = this.subject.entrant.mistakes.map(({ step }) => step);
    this.goTo(steps.find((step) => step > this.moment) ?? steps[0]);
  }

  playFromTheStart() {
    this.isPlaying = !wantsCalm();
    this.moment = this.isPlaying ? 0 : this.length;
  }

  playOrPause() {
    if (this.moment === this.length) this.moment = 0;
    this.isPlaying = !this.isPlaying;
  }

  /** Return whether the key was taken. @param {string} code */
  press(code) {
    const button = { Space: "play", ArrowLeft: "back", ArrowRight: "forward", KeyM: "mistake" }[code];
    if (button) element(button).click();
    return button !== undefined;
  }

  /** Return whether it is still in motion. @param {number} seconds */
  update(seconds) {
    const pace = Math.max(MOVES_A_SECOND, this.length / MOST_SECONDS);
    if (this.isPlaying) this.moment = Math.min(this.length, this.moment + pace * seconds);
    this.isPlaying &&= this.moment < this.length;
    element("scrub").valueAsNumber = Math.floor(this.moment);
    say("play", this.isPlaying ? "Pause" : "Play");
    return this.isPlaying;
  }

  status() {
    const { mistakes, verdict } = this.subject.entrant;
    if (this.moment === this.length) return `${verdict} ${this.optimum}`;
    const step = Math.floor(this.moment);
    return `${step} of ${this.length} moves. ${mistakes.find((mistake) => mistake.step === step)?.words ?? ""}`;
  }

  /** What a close camera should show. @param {View} view */
  wishes(view) {
    const at = (/** @type {number} */ moves) => view.flat(this.subject.positionAt(Math.max(0, this.moment + moves)));
    return [
      { points: [at(0)], least: 0 },
      { points: [at(-2), at(2)], least: 2 },
      { points: [at(4)], least: 4 },
    ];
  }

  outskirts() {
    // In other dimensions, the backdrops are drawn to hold every drive.
    return this.subject.state.position.length === 2 ? this.drives.flatMap((drive) => drive.bounds) : [];
  }

  /** @param {View} view */
  marksBelow(view) {
    if (!this.best || !element("line").checked) return "";
    return trail(view, this.best, Math.max(MOST_MOVES, Math.floor(this.moment) + MOST_MOVES / 2), 0.35);
  }

  marksAbove() {
    return "";
  }
}

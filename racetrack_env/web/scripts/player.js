// The page: it passes input on to the watching or the racing, and draws a frame when something has changed.

/** @import { Entrant, Race, Rules } from "./types.js" */
import { element, say, wantsCalm } from "./elements.js";
import { cars, mistakes, targets, trail } from "./marks.js";
import { Racing } from "./racing.js";
import { Standings } from "./standings.js";
import { View } from "./view.js";
import { Watching } from "./watching.js";

// With fewer pixels to a square than this, a race begins with the camera following the car.
const EASY_TO_AIM = 18;
const CLOSEST_ZOOM = 80;
const MOST_SECONDS_A_FRAME = 0.1;

/** @param {Race} race @param {(course: any) => Rules} rulesOf */
export function start(race, rulesOf) {
  new Player(race, rulesOf(race.course)).listen();
}

class Player {
  /** @param {Race} race @param {Rules} rules */
  constructor(race, rules) {
    this.race = race;
    this.rules = rules;
    this.views = race.views.map((backdrops, index) => new View(element("views").children[index], backdrops));
    this.watching = new Watching(race, rules);
    /** @type {Watching | Racing} */
    this.mode = this.watching;
    /** The visitor's race, which waits while they watch. @type {Racing | null} */
    this.racing = null;
    this.follows = false;
    this.chosenScale = 0;
    /** When the last frame was drawn, or asked for. Null while nothing moves. @type {number | null} */
    this.clock = null;
    this.standings = new Standings();
  }

  listen() {
    const { visitor } = this.race;
    element("race").hidden = !visitor;
    element("camera").hidden = this.views[0].isAgainstTime;
    element("race").onclick = () => visitor && this.goRacing(this.racing ?? this.newRace(visitor));
    element("again").onclick = () => visitor && this.goRacing(this.newRace(visitor));
    element("watch").onclick = () => this.enter(this.watching, false);
    element("follow").onclick = () => this.aimCamera(!this.follows);
    element("closer").onclick = () => this.zoom(1.5);
    element("farther").onclick = () => this.zoom(1 / 1.5);
    element("views").onclick = element("views").onmousemove = (event) => this.point(event);
    addEventListener("keydown", (event) => this.press(event));
    // After a click with the mouse, Space and Enter are the page's keys again, and not that control's.
    addEventListener("click", ({ detail }) => {
      const focused = document.activeElement;
      if (detail && focused instanceof HTMLElement && focused !== element("code")) focused.blur();
    });
    for (const name of ["click", "input", "keydown", "mousemove"]) addEventListener(name, () => this.wake());
    new ResizeObserver(() => {
      this.views.forEach((view) => view.measure());
      this.draw(0);
    }).observe(element("views"));
    this.wake();
  }

  /** @param {Entrant} visitor */
  newRace(visitor) {
    const { drives, best } = this.watching;
    return new Racing(this.race, visitor, this.rules, [...new Set([drives[0], best ?? drives[0]])]);
  }

  /** @param {Racing} racing */
  goRacing(racing) {
    this.racing = racing;
    say("race", "Back to your race");
    this.enter(racing, this.views[0].whole().scale < EASY_TO_AIM);
  }

  /** @param {Watching | Racing} mode @param {boolean} follows */
  enter(mode, follows) {
    this.mode = mode;
    this.watching.isPlaying = false;
    element("watching").hidden = mode !== this.watching;
    element("racing").hidden = mode === this.watching;
    element("status").ariaLive = mode === this.watching ? "off" : "polite";
    element("standings").parentElement?.scrollTo(0, 0);
    this.aimCamera(follows);
  }

  /** @param {boolean} follows */
  aimCamera(follows, scale = 0) {
    this.follows = follows;
    this.chosenScale = scale;
    say("follow", follows ? "Show all" : "Follow");
  }

  /** @param {number} factor */
  zoom(factor) {
    const [view] = this.views;
    const wanted = factor * (this.chosenScale || view.scale);
    const farthest = view.whole().scale / 2;
    this.aimCamera(true, Math.max(farthest, Math.min(CLOSEST_ZOOM, wanted)));
  }

  /** @param {MouseEvent} event */
  point({ clientX, clientY, type }) {
    const { left, top } = this.views[0].element.getBoundingClientRect();
    if (this.mode instanceof Racing) this.mode.point(this.views[0], [clientX - left, clientY - top], type === "click");
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { code, target } = event;
    const isForAControl = target !== document.body && ["Space", "Enter"].includes(code);
    const isHeld = event.repeat && this.mode !== this.watching;
    if (isForAControl || isHeld || target === element("code") || event.ctrlKey || event.metaKey || event.altKey) return;
    if (this.mode.press(code)) event.preventDefault();
  }

  wake() {
    if (this.clock !== null) return;
    this.clock = performance.now();
    requestAnimationFrame((now) => this.frame(now));
  }

  /** @param {number} now */
  frame(now) {
    const seconds = (now - (this.clock ?? now)) / 1000;
    const isMoving = this.draw(Math.max(0, Math.min(MOST_SECONDS_A_FRAME, seconds)));
    this.clock = isMoving ? now : null;
    if (isMoving) requestAnimationFrame((next) => this.frame(next));
  }

  /** Return whether anything is still in motion. @param {number} seconds */
  draw(seconds) {
    const { mode } = this;
    let isMoving = mode.update(seconds);
    const { subject, moment } = mode;
    const drives = [...new Set([subject, ...mode.drives])];
    const cameraShare = wantsCalm() ? 1 : 1 - Math.exp(-12 * seconds);
    for (const view of this.views) {
      if (view.approach(this.aimOf(view), cameraShare)) isMoving = true;
      view.marks.innerHTML = [
        targets(view, subject, moment),
        mode.marksBelow(view),
        ...drives.map((drive) => trail(view, drive, moment)).reverse(),
        cars(view, drives, moment),
        mistakes(view, subject, moment),
        mode.marksAbove(view),
      ].join("");
    }
    say("status", mode.status());
    this.standings.show(mode, mode instanceof Watching ? (drive) => mode.choose(drive) : null);
    return isMoving;
  }

  /** @param {View} view */
  aimOf(view) {
    const { mode } = this;
    if (mode instanceof Racing && mode.subject.isOver) return view.whole();
    if (this.follows) return view.close(mode.wishes(view), this.chosenScale);
    return view.whole(mode instanceof Racing ? mode.choices().map(({ aim }) => aim) : []);
  }
}

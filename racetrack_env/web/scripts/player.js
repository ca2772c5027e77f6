// The page: it passes input on to the mode that it is in, and draws a frame when something has changed.

/** @import { Entrant, Mode, Point, Race, Rules } from "./types.js" */
import { Camera } from "./camera.js";
import { element, say, wantsCalm } from "./elements.js";
import { listenForGestures, spotOn } from "./gestures.js";
import { Loupe } from "./loupe.js";
import { cars, mistakes, targets, trail } from "./marks.js";
import { Opening } from "./opening.js";
import { Racing } from "./racing.js";
import { Secret } from "./secret.js";
import { Standings } from "./standings.js";
import { View } from "./view.js";
import { Watching } from "./watching.js";

const MOST_SECONDS_A_FRAME = 0.1;
const ZOOM_OF_A_CLICK = 1.5;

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
    this.cameras = this.views.map((view) => new Camera(view));
    /** Made for the first race. @type {Loupe | null} */
    this.loupe = null;
    this.standings = new Standings();
    this.watching = new Watching(race, rules);
    this.secret = new Secret(race);
    /** @type {Mode} */
    this.mode = race.isChallenge && race.visitor ? new Opening(race, race.visitor, rules) : this.watching;
    /** The visitor's race, which waits while they watch. @type {Racing | null} */
    this.racing = null;
    /** When the last frame was drawn, or asked for. Null while nothing moves. @type {number | null} */
    this.clock = null;
  }

  listen() {
    const { visitor } = this.race;
    document.body.classList.toggle("framed", window !== window.top);
    element("race").hidden = !visitor;
    element("race").onclick = element("accept").onclick = () =>
      visitor && this.goRacing(this.racing ?? this.newRace(visitor));
    element("again").onclick = () => visitor && this.goRacing(this.newRace(visitor));
    element("look").onclick = () => this.watch();
    element("watch").onclick = () => this.racing?.mayLook() && this.watch();
    element("camera").hidden = this.views[0].isAgainstTime;
    if (!this.views[0].isAgainstTime) this.listenToTheCameras();
    addEventListener("keydown", (event) => this.press(event));
    // After a click with the mouse, Space and Enter are the page's keys again, and not that control's.
    addEventListener("click", ({ detail }) => {
      const focused = document.activeElement;
      if (detail && focused instanceof HTMLElement && !isForText(focused)) focused.blur();
    });
    for (const name of ["click", "input", "keydown", "pointerdown", "pointermove", "pointerup", "wheel"]) {
      addEventListener(name, () => this.wake());
    }
    new ResizeObserver(() => {
      this.views.forEach((view) => view.measure());
      this.draw(0);
    }).observe(element("views"));
    this.show(this.mode);
    this.wake();
  }

  listenToTheCameras() {
    const { cameras } = this;
    element("closer").onclick = () => cameras.forEach((camera) => camera.zoom(ZOOM_OF_A_CLICK));
    element("farther").onclick = () => cameras.forEach((camera) => camera.zoom(1 / ZOOM_OF_A_CLICK));
    element("follow").onclick = () => {
      const follows = this.isAdjusted ? null : !cameras[0].isFollowing(this.mode);
      cameras.forEach((camera) => camera.reset(follows));
    };
    for (const camera of cameras) {
      listenForGestures(camera, (spot, isFinger) => this.tap(camera.view, spot, isFinger));
      this.listenForAiming(camera.view);
    }
  }

  /** @param {View} view */
  listenForAiming(view) {
    view.element.addEventListener("pointermove", (event) => {
      const pointer = /** @type {PointerEvent} */ (event);
      if (this.mode instanceof Racing && !pointer.buttons) this.mode.point(view, spotOn(view.element, pointer));
    });
  }

  /** Whether the visitor has panned or zoomed. */
  get isAdjusted() {
    return this.cameras.some((camera) => camera.isAdjusted);
  }

  /** @param {View} view @param {Point} spot @param {boolean} isFinger */
  tap(view, spot, isFinger) {
    if (this.mode instanceof Racing) this.mode.tap(view, spot, isFinger);
  }

  /** @param {Entrant} visitor */
  newRace(visitor) {
    const { drives, best } = this.watching;
    const [camera] = this.cameras;
    const rivals = [...new Set([drives[0], best ?? drives[0]])];
    return new Racing(this.race, visitor, this.rules, rivals, this.secret, (hasEndedOrResumed) =>
      hasEndedOrResumed ? camera.reset() : camera.release(),
    );
  }

  watch() {
    this.enter(this.watching);
    if (this.race.isChallenge) this.watching.playFromTheStart();
    this.secret.reveal();
  }

  newLoupe() {
    const loupe = new Loupe(this.views[0]);
    loupe.element.onclick = (event) => this.tap(loupe.view, spotOn(loupe.element, event), false);
    this.listenForAiming(loupe.view);
    return loupe;
  }

  /** @param {Racing} racing */
  goRacing(racing) {
    this.racing = racing;
    this.loupe ??= this.newLoupe();
    say("race", "Back to your race");
    this.enter(racing);
  }

  /** @param {Mode} mode */
  enter(mode) {
    this.watching.isPlaying = false;
    this.cameras.forEach((camera) => camera.reset());
    this.show(mode);
  }

  /** @param {Mode} mode */
  show(mode) {
    this.mode = mode;
    document.body.dataset.mode = mode.name;
    for (const section of document.querySelectorAll("section")) section.hidden = section.id !== mode.name;
    element("status").ariaLive = mode === this.watching ? "off" : "polite";
    element("standings").parentElement?.scrollTo(0, 0);
  }

  /** @param {KeyboardEvent} event */
  press(event) {
    const { code, target } = event;
    const isForAControl = target !== document.body && ["Space", "Enter"].includes(code);
    const isHeld = event.repeat && this.mode !== this.watching;
    if (isForAControl || isHeld || isForText(target) || event.ctrlKey || event.metaKey || event.altKey) return;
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
    const cameraShare = wantsCalm() ? 1 : 1 - Math.exp(-12 * seconds);
    for (const camera of this.cameras) {
      if (camera.view.approach(camera.aim(mode), cameraShare)) isMoving = true;
      camera.view.mark(marksOf(mode, camera.view));
    }
    this.drawLoupe();
    if (this.isAdjusted) say("follow", "Fit");
    else say("follow", this.cameras[0].isFollowing(mode) ? "Show all" : "Follow");
    say("status", mode.status());
    say("watch", this.secret.isKept ? "Show the lines" : "Watch");
    element("standings").hidden = this.secret.isKept;
    this.standings.show(mode, mode instanceof Watching ? (drive) => mode.choose(drive) : null);
    return isMoving;
  }

  drawLoupe() {
    const { loupe, mode } = this;
    const landing = mode instanceof Racing ? mode.landing : null;
    const points = landing ? mode.wishes(this.views[0]).flatMap((wish) => wish.points) : [];
    if (loupe?.look(landing, points)) loupe.view.mark(marksOf(mode, loupe.view));
  }
}

/** @param {EventTarget | null} target */
function isForText(target) {
  return target instanceof HTMLInputElement && target.type === "text";
}

/** @param {Mode} mode @param {View} view */
function marksOf(mode, view) {
  const { subject, moment } = mode;
  const drives = [...new Set([subject, ...mode.drives])];
  const trails = [mode.marksBelow(view), ...drives.map((drive) => trail(view, drive, moment)).reverse()];
  const marks = [cars(view, drives, moment), mistakes(view, subject, moment), mode.marksAbove(view)];
  // On a line, a target is a level, which would strike out its own number.
  const layerOfTargets = view.isAgainstTime ? trails : marks;
  layerOfTargets.unshift(targets(view, subject, moment));
  return { trails: trails.join(""), marks: marks.join("") };
}

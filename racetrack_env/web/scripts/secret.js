// The lines of the sender and the solver, which a challenge hides until the visitor has raced or asks.

/** @import { Race } from "./types.js" */
import { crc32 } from "./code.js";

export class Secret {
  /** @param {Race} race */
  constructor(race) {
    this.isKept = race.isChallenge;
    // The browser remembers a look, so that opening the page again does not make a second try pass for a first.
    this.key = race.isChallenge ? `racetrack-seen-${crc32(JSON.stringify(race.course))}` : "";
    this.wasSeen = !this.isKept || Boolean(withStorage((storage) => storage.getItem(this.key)));
  }

  reveal() {
    if (this.isKept) withStorage((storage) => storage.setItem(this.key, "yes"));
    this.isKept = false;
    this.wasSeen = true;
  }
}

/** A sandboxed frame or a private window may have none. @param {(storage: Storage) => unknown} use */
function withStorage(use) {
  try {
    return use(localStorage);
  } catch {
    return null;
  }
}

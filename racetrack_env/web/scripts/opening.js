// How a challenge opens: the whole course, with the visitor's car alone on it.

/** @import { Entrant, Race, Rules } from "./types.js" */
import { Drive } from "./drive.js";
import { element } from "./elements.js";

export class Opening {
  name = "opening";
  moment = 0;
  isDriving = false;

  /** @param {Race} race @param {Entrant} visitor @param {Rules} rules */
  constructor(race, visitor, rules) {
    this.race = race;
    this.subject = new Drive(rules, visitor);
    this.drives = [this.subject];
  }

  /** @param {string} code */
  press(code) {
    if (code === "Enter") element("accept").click();
    return code === "Enter";
  }

  update() {
    return false;
  }

  status() {
    const [{ name, remark, actions }] = this.race.racers;
    const isUnbeatable = actions.length === this.race.fewest;
    const sentences = [
      isUnbeatable
        ? "From this start nobody can do it in fewer moves, so race for a tie."
        : "Finish in fewer moves to win.",
      remark && `${name} ${remark}.`,
    ];
    return sentences.join(" ");
  }

  wishes() {
    return [{ points: [this.subject.state.position], least: 0 }];
  }

  outskirts() {
    return [];
  }

  marksBelow() {
    return "";
  }

  marksAbove() {
    return "";
  }
}

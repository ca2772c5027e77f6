// The visitor's own race as a new challenge: a copy of this page, with them as its sender.

/** @import { Drive } from "./drive.js" */
/** @import { Race } from "./types.js" */
import { element, say } from "./elements.js";
import { counted, printable } from "./words.js";

// Taken before the script changes anything.
const UNTOUCHED_PAGE = /** @type {HTMLElement} */ (document.documentElement.cloneNode(true));
const NAMES_IN_USE = ["you", "optimal", "solver"];
const MILLISECONDS_TO_DOWNLOAD = 60_000;

/** @param {Race} race @param {Drive} drive @param {string} remark As in an `Entrant`. */
export function offerToSend(race, drive, remark) {
  const field = element("name");
  element("sending").hidden = !drive.rules.isFinished(drive.state);
  say("send", "Save a challenge");
  field.oninput = () => field.setCustomValidity("");
  field.onkeydown = ({ key }) => {
    if (key === "Enter") element("send").click();
  };
  element("send").onclick = () => {
    const name = printable(field.value.trim());
    field.setCustomValidity(faultOf(name));
    if (!field.reportValidity()) return;
    const title = `Beat ${name}'s ${counted(drive.moves.length, "move")}`;
    download(pageOf(challengeOf(race, drive, name, remark), title), title);
    say("send", "Saved");
  };
}

/** @param {string} name */
function faultOf(name) {
  if (!name) return "Give the name that your friend will see.";
  return NAMES_IN_USE.includes(name.toLowerCase()) ? "Another car has that name." : "";
}

/** The page holds no solver, so it cannot find the new sender's mistakes.
 * @param {Race} race @param {Drive} drive @param {string} name @param {string} remark @returns {Race} */
function challengeOf(race, drive, name, remark) {
  const sender = {
    ...drive.entrant,
    name,
    remark,
    color: race.nextSenderColor,
    actions: drive.moves.map(({ action }) => action),
    luck: Object.fromEntries(drive.moves.map(({ luck }, step) => [step, luck])),
  };
  if (race.best === null) return { ...race, isChallenge: true, racers: [sender] };
  return { ...race, isChallenge: true, racers: [sender, { ...race.racers[race.best], dashed: true }], best: 1 };
}

/** @param {Race} race @param {string} title */
function pageOf(race, title) {
  const page = /** @type {HTMLElement} */ (UNTOUCHED_PAGE.cloneNode(true));
  const texts = {
    title,
    h1: title,
    "header p": race.aboutTheCourse,
    // With no opening bracket in it, nothing can end the element that holds it.
    "#contents": JSON.stringify(race).replaceAll("<", "\\u003c"),
  };
  for (const [selector, text] of Object.entries(texts)) page.querySelector(selector)?.replaceChildren(text);
  return `<!doctype html>\n${page.outerHTML}`;
}

/** @param {string} html @param {string} title */
function download(html, title) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([html], { type: "text/html" }));
  const words = title.toLowerCase().replace("'s ", " ");
  link.download = `${words.replace(/[^\p{L}\p{N}]+/gu, "-")}.html`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), MILLISECONDS_TO_DOWNLOAD);
}

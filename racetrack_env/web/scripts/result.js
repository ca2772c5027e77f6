// The end of the visitor's race: who won, a medal, and the ways to send it on.

/** @import { Drive } from "./drive.js" */
/** @import { Entrant, Help, Race } from "./types.js" */
import { codeOf } from "./code.js";
import { element, say } from "./elements.js";
import { offerToSend } from "./sending.js";
import { counted } from "./words.js";

const MILLISECONDS_TO_LET_GO = 900;

/** @param {Race} race @param {Drive} drive @param {Help} help */
export function showResult(race, drive, help) {
  const { usedUndo } = help;
  // A page that is no challenge shows its lines to everyone, as the game shows its rivals.
  const looked = race.isChallenge && help.sawLines;
  const moves = drive.moves.length;
  const won = drive.state.crashed ? undefined : race.medals.find(([, limit]) => moves <= limit);
  const [medal] = won ?? [""];
  let ending = looked ? "" : "!";
  if (usedUndo) ending = ", with undo";
  const prize = medal ? `: ${medal}${ending}` : "";
  say("winner", race.isChallenge ? winnerOf(drive, race.racers[0]) : "");
  say("fairness", race.isChallenge ? fairnessOf(help, race.racers[0]) : "");
  say("headline", drive.state.crashed ? "Crashed out" : counted(moves, "move") + prize);
  say("medal", medal.slice(0, 1));
  element("medal").hidden = !medal;
  element("medal").classList.toggle("hollow", usedUndo || looked);
  element("medal").style.setProperty("--metal", `var(--${medal.toLowerCase()})`);
  // These buttons now lie where the pad was, and one tap too many on that must not throw the race away.
  element("commands").inert = true;
  setTimeout(() => (element("commands").inert = false), MILLISECONDS_TO_LET_GO);
  offerToSend(race, drive, helpInWords(help));
  showCode(race.code && codeOf(race.code, drive, usedUndo, looked));
}

/** @param {Drive} drive @param {Entrant} sender */
function winnerOf(drive, { name, actions }) {
  const lead = actions.length - drive.moves.length;
  if (drive.state.crashed) return `${name} wins`;
  if (lead === 0) return `You tie with ${name}`;
  return lead > 0 ? `You beat ${name} by ${counted(lead, "move")}` : `${name} wins by ${counted(-lead, "move")}`;
}

/** Who had what help. @param {Help} help @param {Entrant} sender */
function fairnessOf(help, sender) {
  const sentences = [
    helpInWords(help) && `You ${helpInWords(help)}.`,
    sender.remark && `${sender.name} ${sender.remark}.`,
  ];
  return sentences.filter(Boolean).join(" ");
}

/** @param {Help} help */
function helpInWords({ usedUndo, sawLines }) {
  return [sawLines && "saw the lines first", usedUndo && "used undo"].filter(Boolean).join(" and ");
}

/** @param {string | null} code */
function showCode(code) {
  element("code").value = code ?? "";
  element("code").hidden = !code;
  element("copy").hidden = !code;
  element("code").onfocus = () => element("code").select();
  element("copy").onclick = copyCode;
  say("copy", "Copy");
  say(
    "about-code",
    code
      ? "This code opens your race in the Racetrack game, under Paste a code."
      : "There is no code for this race: it would be too long, or the race did not begin on the start line.",
  );
}

async function copyCode() {
  try {
    await navigator.clipboard.writeText(element("code").value);
    say("copy", "Copied");
  } catch {
    // A frame may not be allowed the clipboard.
    element("code").select();
    say("copy", document.execCommand("copy") ? "Copied" : "Selected");
  }
}

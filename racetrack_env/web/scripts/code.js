// The code of a drive, as racetrack_env/files/codes.py reads it.

/** @import { Drive } from "./drive.js" */
/** @import { CodeFormat } from "./types.js" */

const CRC_POLYNOMIAL = 0xedb88320;

/** Null if it would be too long.
 * @param {CodeFormat} format @param {Drive} drive @param {boolean} usedUndo @param {boolean} wasAssisted */
export function codeOf(format, drive, usedUndo, wasAssisted) {
  const moves = drive.moves.map(({ action, luck, hitAt }) => {
    const letter = format.letters[action + (luck.slipped ? format.slipped : 0)];
    return hitAt && luck.restart ? `${letter}-${luck.restart}-` : letter;
  });
  const tags = (usedUndo ? format.undo : "") + (wasAssisted ? format.assisted : "");
  const body = `${format.opening}${tags}${format.start}.${moves.join("")}.`;
  const code = body + crc32(body).toString(16).padStart(8, "0");
  return code.length > format.longest ? null : code;
}

/** The checksum that zlib gives. @param {string} text */
export function crc32(text) {
  let sum = -1;
  for (const character of text) {
    sum ^= character.charCodeAt(0);
    for (let bit = 0; bit < 8; bit++) sum = (sum >>> 1) ^ (sum & 1 ? CRC_POLYNOMIAL : 0);
  }
  return ~sum >>> 0;
}

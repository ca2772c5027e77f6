// The twins of wordings in racetrack_env/text.py.

/** Such as "1 move" or "1,200 moves". @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

// Types alone. This module is not put in the page.

/** @import { Drive } from "./drive.js" */
/** @import { View, Wish } from "./view.js" */

/** @typedef {number[]} Point */

/**
 * @typedef {object} State
 * @property {Point} position
 * @property {Point} velocity
 * @property {number} visited
 * @property {boolean} [crashed] Whether a crash has ended the race.
 * @property {bigint} [mask] On a tour: a bit for each city that is visited.
 */

/** @typedef {{slipped: boolean, restart: number}} Luck */

/**
 * What each kind's rules.js makes of its course. It is the twin of a `Course` in Python.
 * @typedef {object} Rules
 * @property {(position: Point, visited: number) => State} start
 * @property {(state: State, action: number, luck: Luck) => {state: State, hitAt?: Point}} move
 * @property {(state: State) => boolean} isFinished
 * @property {(state: State) => {due: Point[], done: Point[]}} targets
 * @property {(state: State, squares: number) => Point[]} ahead What a driver must plan for, the most pressing first.
 *   Of a road, that is the next so many squares.
 * @property {(state: State) => number} wayToGo Sorts states as the kind's `way_to_go` does: by how far off the next
 *   target is.
 * @property {(state: State) => string} goal
 * @property {() => Luck} [drawLuck]
 * @property {(velocity: Point, action: number) => Point} [steered] Where that is not simply the sum of the two.
 */

/**
 * @typedef {object} Entrant
 * @property {string} name
 * @property {string} color
 * @property {boolean} dashed
 * @property {string} remark What follows its name in a sentence, such as "had help". It may be empty.
 * @property {Point} position
 * @property {Point} facing Before its first move.
 * @property {number} visited
 * @property {number[]} actions
 * @property {Record<number, Luck>} luck By step, where there was any.
 * @property {Mistake[]} mistakes
 * @property {string} verdict
 */

/** What the visitor had, before the end of a race. @typedef {{usedUndo: boolean, sawLines: boolean}} Help */

/** @typedef {{step: number, label: string, color: string, words: string}} Mistake */

/**
 * One drawing of the course. `origin` and `unit` take its plane to its pixels.
 * @typedef {object} Backdrop
 * @property {number[]} axes Across and up. -1 is time.
 * @property {Point} origin
 * @property {Point} unit
 * @property {Point[]} corners Of the part that shows the whole course.
 */

/**
 * @typedef {object} CodeFormat
 * @property {string} opening
 * @property {number} start
 * @property {string} letters
 * @property {number} slipped What a slip adds to an action.
 * @property {string} undo
 * @property {string} assisted
 * @property {number} longest
 */

/**
 * What the page is doing.
 * @typedef {object} Mode
 * @property {string} name The id of its section.
 * @property {Drive[]} drives Those that are shown.
 * @property {Drive} subject The one on top.
 * @property {number} moment
 * @property {boolean} isDriving Whether the visitor has a move to make.
 * @property {(code: string) => boolean} press Returns whether the key was taken.
 * @property {(seconds: number) => boolean} update Returns whether it is still in motion.
 * @property {() => string} status
 * @property {(view: View) => Wish[]} wishes What a close camera should show.
 * @property {() => Point[]} outskirts What a view of the whole course should show besides.
 * @property {(view: View) => string} marksBelow
 * @property {(view: View) => string} marksAbove
 */

/**
 * What page.py writes into the page.
 * @typedef {object} Race
 * @property {any} course
 * @property {boolean} isChallenge
 * @property {Entrant[]} racers The sender is the first.
 * @property {number | null} best Which of them is the solver's.
 * @property {Entrant | null} visitor Null where the course cannot be raced.
 * @property {[string, number][]} medals The most moves for each, the best first.
 * @property {number | null} fewest The proven optimum, unless luck can beat it.
 * @property {string} optimum In words.
 * @property {CodeFormat | null} code
 * @property {string} aboutTheCourse The line under the title of a challenge.
 * @property {string} nextSenderColor The visitor's, in a challenge that they send on.
 * @property {Backdrop[][]} views For each: the whole course, and perhaps a close-up.
 */

export {};

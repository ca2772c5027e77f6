"""The words that every screen shares: a course's summary, an error as a sentence, and each control's tip."""

import re
from pathlib import Path

from racetrack_env import FileError
from racetrack_env.files.storage import data_folder
from racetrack_env.kinds.registry import kind_of
from solvers import Course

GARDNERS_RULE = "Gardner's rule"

_TIPS = {
    # Everywhere
    "Back": "Leave this screen. A race is saved as it goes.",
    "Help": "The rules, the keys and the settings.",
    "Cancel": "Close this, and change nothing.",
    "Close": "Close this.",
    "Whole course": "Show all of the course. The wheel, or I and O, zooms.",
    "Reduced motion": "No gliding cars or camera, no confetti, and a still menu.",
    "Warn of hollow medals": "Ask before anything that would make a medal hollow.",
    # The menu
    "Continue race": "Go on with the race that you left.",
    "Tutorial": "Five short lessons.",
    "Campaign": "Courses of rising difficulty, with medals to win.",
    "Daily course": "The same course for everyone today, and your streak.",
    "Puzzles": "Find the one best move. They get harder as your rating rises.",
    "Random course": "A new course from a seed.",
    "Two players": "Race each other at this keyboard, on a new circuit.",
    "Paste a code": "Race the course and the ghost that a friend sent. Copy their code first.",
    "Your courses": "The courses and drafts that you have saved.",
    "Editor": "Draw a course, and see its optimum as you do.",
    "Replays": "Watch, analyse or continue your races.",
    "Quit": "Close the game.",
    # A race
    "Move": "Change your speed by one this way, and move. The dot keeps your speed.",
    "z": "Choose how the next move changes your speed along z.",
    "Undo": "Take back the last step.",
    "Restart": "Begin this course again.",
    "Hint": "Show a best move, once. The medal becomes hollow.",
    "Aids": "Choose what the board shows before each move.",
    "Losses": "How many moves each choice would lose. The medal becomes hollow.",
    "Best finish": "The shortest total that is still possible. The medal becomes hollow.",
    "Braking": "A square where the car would stop if it braked from now on.",
    "Preview": "What a move would reach, and near misses.",
    "Rivals": "Choose who races, and begin again.",
    GARDNERS_RULE: "Cars move in turn, and no two may stand on one point. Such a race sets no record.",
    "Start the race": "Begin again with this line-up.",
    "Skip this lesson": "Go on to the next.",
    "Next lesson": "Go on with the tutorial.",
    "To the campaign": "Leave the tutorial, and race for medals.",
    "Try it again": "Begin this lesson again.",
    # A result, and a replay
    "Next": "The next course of the campaign.",
    "Race again": "The same course, from the start.",
    "Practise": "Race this course again. The day's result stays as it is.",
    "Analyse": "Watch the race, and see where each move was lost and why.",
    "Fix mistakes": "Go back to each mistake, until you find a best move.",
    "Export": "Save the race as a web page, a picture or a film.",
    "Exporting…": "The file is being written.",
    "Copy code": "Copy a short code, which a friend can paste to race this.",
    "Edit a copy": "Open this course in the editor.",
    "Step": "One move back, or forward.",
    "Play": "Play the race from here.",
    "Pause": "Stop on this move.",
    "Last mistake": "Go back to the move before that lost time.",
    "Next mistake": "Go on to the next move that lost time.",
    "Best line": "Show the best way on, while paused.",
    "Play on from here": "Take over this car. The others drive as they did.",
    "Race it": "Drive it yourself.",
    "Show me": "Give up, and see the best move.",
    "Next position": "Go on to another.",
    "Done": "That was the last one.",
    "Copy result": "Copy a line about the day's result that gives nothing away.",
    # Choosing courses
    "Race": "Drive this course.",
    "Another course": "Draw a new course of this shape.",
    "Newer": "The page before.",
    "Older": "The next page.",
    "Continue": "Go on with this race.",
    "Edit": "Open it in the editor.",
    "Reverse": "Drive the course the other way.",
    "Smaller": "One size smaller.",
    "Larger": "One size larger.",
    "More marks": "Show the next marks of this file.",
    "Role": "Choose what this mark or colour means.",
    # The editors
    "Redo": "Do again what was undone.",
    "Save": "Keep it in Your courses, finished or not.",
    "Earlier": "Visit the selected city one place sooner.",
    "Later": "Visit the selected city one place later.",
    "Remove": "Take the selected city away.",
    "Close loop": "End the course back on the first city.",
    "Any order": "Let the driver choose the order of the cities.",
    "Brush": "The width of a stroke, in cells.",
    "Laps": "How many times round.",
    "Slip": "The chance that a move keeps the car's speed, whatever was chosen.",
    "Crash": "What hitting a wall does: restart the lap, stop the car, or end the race.",
    "Rules": "Go through the named sets of rules, such as those of Sutton and Barto's exercise.",
    "More room": "Make the sheet larger.",
}


def summary(course: Course, is_in_turns: bool = False) -> str:
    """For beside a title: the rules that the board does not show. It is empty if there are none."""
    words = kind_of(course).words
    rules = words.rules_in_brief(course) or words.LABEL
    return f"{GARDNERS_RULE}, {rules}" if is_in_turns else rules


def description(course: Course) -> str:
    """With the course's kind and size, for where it is being chosen or imported."""
    return kind_of(course).words.summary(course)


def sentence(remark: str) -> str:
    """An error's or a note's words, to stand alone."""
    return f"{remark[0].upper()}{remark[1:]}."


def without_folders(error: Exception) -> str:
    """An error's words for the screen, where a file goes by its name alone."""
    if not isinstance(error, FileError):
        return str(error)
    cause = re.sub(f" in {re.escape(str(data_folder().absolute()))}.*", " in the game's folder", error.cause)
    name = Path(str(error.path)).name if error.path else None
    return str(FileError(cause, name, error.line, error.column))


def tip_for(name: str) -> str:
    """What the control of this name does. A name may go on with a value, as "Brush 5" does."""
    first_word = re.split(r"[ :+\u2212]", name)[0]
    return _TIPS.get(name) or _TIPS.get(first_word, "")

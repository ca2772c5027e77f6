"""An observation that states the rules, the course and the car."""

import string
from typing import Any

import gymnasium as gym

from racetrack_env.kinds.registry import kind_of
from racetrack_env.text import point_text
from solvers import ArgumentError, Course, State

PROMPT_VERSION = 2
"""Rises with any change of wording, here or in a kind's `rules_in_full`. Scores hold for one version only."""

_LONGEST_PROMPT = 2**23


def prompt(course: Course, state: State, whole_plan: bool, most_moves: int | None = None) -> str:
    """The rules, the course and the car, and a request for the next move or for a plan of up to `most_moves`."""
    dimension = course.dimension
    motion = (
        f"You drive a car on a grid in {dimension}D. On each move you choose an acceleration of -1, 0 or 1 on each "
        "axis. It is added to the velocity, and the new velocity is then added to the position. Finish in as few "
        "moves as you can."
    )
    rules = kind_of(course).words.rules_in_full(course, state)
    car = f"Position: {point_text(state.position)}\nVelocity: {point_text(state.velocity)}"
    request = _request_for_plan(dimension, most_moves) if whole_plan else _request_for_move(dimension)
    wanted = "list" if whole_plan else "acceleration"
    # No example stands between the tags, or a copy of the prompt would be an answer.
    form = f"End your reply with <answer>...</answer>, with only the {wanted} in place of the dots. Answer only once."
    return "\n\n".join([motion, rules, car, f"{request} {form}"])


def _request_for_move(dimension: int) -> str:
    example = point_text((1,) + (0,) * (dimension - 1))
    return f"Give the acceleration of your next move, in brackets, such as {example}."


def _request_for_plan(dimension: int, most_moves: int | None) -> str:
    first = point_text((1,) + (0,) * (dimension - 1))
    second = point_text((-1,) * dimension)
    limit = f" A plan may have up to {most_moves} moves." if most_moves else ""
    return (
        f"Give the accelerations of all your moves from here to the finish, in order.{limit} Write them as a list such "
        f"as {first} {second} {second}. You may write {first} x3 for {first} {first} {first}."
    )


class TextObservation(gym.ObservationWrapper[str, Any, Any], gym.utils.RecordConstructorArgs):
    """A wrapper whose every observation is a whole prompt: the rules, the course, the car, and a request.

    Actions stay numbers. `read_move` and `read_plan` find them in a reply.

    Args:
        env: A single racetrack environment.
        whole_plan: Ask for all the remaining moves, and not only for the next one.
    """

    def __init__(self, env: gym.Env[Any, Any], whole_plan: bool = False) -> None:
        gym.utils.RecordConstructorArgs.__init__(self, whole_plan=whole_plan)
        gym.ObservationWrapper.__init__(self, env)
        if not hasattr(type(env.unwrapped), "course"):
            raise ArgumentError("TextObservation wraps a single racetrack environment")
        self.observation_space = gym.spaces.Text(_LONGEST_PROMPT, charset=string.printable)
        self._whole_plan = whole_plan

    def observation(self, observation: Any) -> str:
        """Describe the race as it stands.

        Args:
            observation: The wrapped environment's observation. It is not used: the prompt comes from the exact state.

        Returns:
            The prompt.
        """
        race: Any = self.unwrapped
        return prompt(race.course, race.state, self._whole_plan)

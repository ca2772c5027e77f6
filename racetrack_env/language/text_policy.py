"""A function from a prompt to a reply, as a policy."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from racetrack_env.language.prompts import PROMPT_VERSION, TextObservation
from racetrack_env.language.replies import checked_reply, read_move, read_plan
from solvers import encode_action


@dataclass
class ReplyCounts:
    """How the asking went in one episode."""

    replies: int = 0
    unreadable: int = 0
    plan_ran_out: bool = False
    """Whether a plan was read, and the race went on after its last move."""


class TextPolicy:
    """A policy for `evaluate` that sends a prompt to a function, and drives by its reply.

    Where a reply cannot be read, or a plan has run out, the car coasts. The results count both.

    Args:
        ask: Takes a prompt, and returns the reply as text.
        whole_plan: Ask once an episode for all its moves, and not before every move.

    Attributes:
        replies: How many replies there have been.
        unreadable: The replies in which no move was found.
        episode: The counts of the latest episode.
        given: What the results record of its prompts.
    """

    def __init__(self, ask: Callable[[str], str], whole_plan: bool = False) -> None:
        self._ask = ask
        self._whole_plan = whole_plan
        self.__name__ = getattr(ask, "__name__", type(ask).__name__)
        self.replies = 0
        self.unreadable = list[str]()
        self.given = {"observation": "text", "prompt_version": PROMPT_VERSION, "whole_plan": bool(whole_plan)}
        self.reset()

    def wrap(self, env: Any) -> TextObservation:
        """Make an environment give prompts. `evaluate` calls this before the first move.

        Args:
            env: A single racetrack environment.

        Returns:
            The environment, wrapped in `TextObservation`.
        """
        self._env = env.unwrapped
        return TextObservation(env, self._whole_plan)

    def reset(self) -> None:
        """Forget the plan, at the start of an episode."""
        self._plan: list[int] | None = None
        self.episode = ReplyCounts()

    def __call__(self, prompt: str) -> int:
        """Choose a move.

        Args:
            prompt: An observation of the environment that `wrap` returned.

        Returns:
            The action.
        """
        dimension = self._env.course.dimension
        if self._plan is None or not self._whole_plan:
            reply = checked_reply(self._ask(prompt))
            moves = read_plan(reply, dimension) if self._whole_plan else [read_move(reply, dimension)]
            self._plan = [move for move in reversed(moves) if move is not None]  # the next move is the last
            self.replies += 1
            self.episode.replies += 1
            if not self._plan:
                self.unreadable.append(reply)
                self.episode.unreadable += 1
        elif not self._plan and not self.episode.unreadable:
            self.episode.plan_ran_out = True
        coast = encode_action((0,) * dimension)
        return self._plan.pop() if self._plan else coast

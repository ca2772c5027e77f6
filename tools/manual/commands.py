"""The page of the commands, from their help. Options that several commands share are listed once."""

import argparse
import re
from collections import Counter

from racetrack_cli.main import build_parser
from tools.manual.headings import heading

_MARKUP_OR_CODE = re.compile(r"`[^`]*`|--[a-z][a-z-]*|(?P<markup>[*_|\\])")


def commands_page() -> str:
    """The page, in reStructuredText."""
    parser = build_parser()
    (subparsers,) = (action for action in parser._actions if isinstance(action, argparse._SubParsersAction))
    commands: dict[str, argparse.ArgumentParser] = subparsers.choices
    uses = Counter(group.title for command in commands.values() for group in _named_groups(command))
    shared = {
        group.title: group for command in commands.values() for group in _named_groups(command) if uses[group.title] > 1
    }

    parts = [heading("Commands", "="), ".. highlight:: text", _text(parser.description)]
    parts.append("``racetrack COMMAND --help`` prints what this page says, and ``racetrack --version`` the version.")
    for name, command in commands.items():
        parts += [f".. _{name}:", heading(command.prog, "-"), _sentence(command.description)]
        parts += [f"::\n\n   {_usage(command)}", f".. program:: {command.prog}"]
        parts += _options(command._positionals) + _options(command._optionals)
        for group in _named_groups(command):
            if group.title not in shared:
                parts += [f".. rubric:: {_title(group)}", _text(group.description), *_options(group)]
        links = [f"`{group.title}`_" for group in _named_groups(command) if group.title in shared]
        if links:
            parts.append(f"It also takes the options for {' and for '.join(links)}.")
    for group in shared.values():
        parts += [heading(_title(group), "-"), ".. program:: racetrack", *_options(group)]
    return "\n\n".join(parts) + "\n"


def _named_groups(command: argparse.ArgumentParser) -> list[argparse._ArgumentGroup]:
    return [group for group in command._action_groups if group not in (command._positionals, command._optionals)]


def _title(group: argparse._ArgumentGroup) -> str:
    return (group.title or "").capitalize()


def _usage(command: argparse.ArgumentParser) -> str:
    """Without the list of options, which no phone has room for."""
    formatter = argparse.HelpFormatter(command.prog)
    formatter.add_usage(None, command._positionals._group_actions, groups=[], prefix="")
    has_options = len(command._optionals._group_actions) > 1  # besides --help
    return formatter.format_help().strip() + (" [OPTIONS]" if has_options else "")


def _options(group: argparse._ArgumentGroup) -> list[str]:
    formatter = argparse.HelpFormatter("")
    entries = []
    for action in group._group_actions:
        if action.dest != "help":
            # Sphinx's search finds an option. It cannot parse every positional argument as one.
            directive = "option" if action.option_strings else "describe"
            entries.append(f".. {directive}:: {formatter._format_action_invocation(action)}\n\n   {_text(action.help)}")
    return entries


def _sentence(summary: str | None) -> str:
    text = _text(summary)
    return f"{text[:1].upper()}{text[1:]}."


def _text(words: str | None) -> str:
    """Help is plain text, apart from options and what is in backticks."""

    def marked(found: re.Match[str]) -> str:
        return f"\\{found[0]}" if found["markup"] else f"``{found[0].strip('`')}``"

    return _MARKUP_OR_CODE.sub(marked, words or "")

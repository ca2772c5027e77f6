"""The page's modules as one script. A page that is opened from a file cannot import others."""

import re
from pathlib import Path

SCRIPTS = Path(__file__).with_name("scripts")
_IMPORT = re.compile(r'^import \{[^}]*\} from "([^"]+)";\n', re.MULTILINE)
_ONLY_FOR_TOOLS = re.compile(r"^export |^ */\*\*.*?\*/\n", re.MULTILINE | re.DOTALL)


def bundled(*modules: Path) -> str:
    """These modules, each after those that it imports. They then share one scope, so their names must differ."""
    texts: dict[Path, str] = {}

    def add(module: Path) -> None:
        if module not in texts:
            text = module.read_text(encoding="utf-8")
            for name in _IMPORT.findall(text):
                add((module.parent / name).resolve())
            texts[module] = _ONLY_FOR_TOOLS.sub("", _IMPORT.sub("", text))

    for module in modules:
        add(module.resolve())
    return "\n".join(texts.values())

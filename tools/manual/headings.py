"""Headings in reStructuredText."""


def heading(title: str, underline: str) -> str:
    return f"{title}\n{underline * len(title)}"

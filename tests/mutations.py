"""Hypothesis strategies that damage a valid file a little."""

import json

from hypothesis import strategies as st

_PIECES = [*"\n\t ,;:\"'()[]{}#-.e0159xsSFg@\0é²٣", "\r\n", "1e999", "9" * 30, "nan", "---\n", "EOF", "-1", "true"]
_VALUES = [
    None,
    True,
    -1,
    0,
    1,
    2,
    9,
    10**6,
    10**30,
    0.5,
    1e308,
    float("nan"),
    "",
    "x",
    "\ud800",
    [],
    [[]],
    [0],
    {},
    {"a": 1},
]


@st.composite
def mutated_text(draw, text):
    for _ in range(draw(st.integers(1, 4))):
        place, removed = draw(st.integers(0, len(text))), draw(st.integers(0, 3))
        text = text[:place] + draw(st.sampled_from(["", *_PIECES])) + text[place + removed :]
    return text.encode()


@st.composite
def mutated_bytes(draw, data):
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.integers(0, len(data) - 1))
        data = data[:place] + draw(st.binary(min_size=1, max_size=1)) + data[place + 1 :]
    return data


@st.composite
def mutated_json(draw, text):
    document = json.loads(text)
    slots, waiting = [], [document]
    while waiting:
        container = waiting.pop()
        for key in list(container) if isinstance(container, dict) else range(min(2, len(container))):
            slots.append((container, key))
            waiting += [container[key]] * isinstance(container[key], dict | list)
    container, key = draw(st.sampled_from(slots))
    if draw(st.integers(0, 7)):
        container[key] = draw(st.sampled_from(_VALUES))
    else:
        del container[key]
    return json.dumps(document)

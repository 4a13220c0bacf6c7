"""Text whose columns are parted by spaces, which its names and texts may hold too."""

import csv
import re
from collections import Counter
from collections.abc import Callable
from functools import partial

import numpy as np

from orelab.core.errors import InputError
from orelab.files._numbers import looks_numeric

Rows = list[list[str]]
_TITLE_LINES, _TRIAL_LINES = 30, 200


def split_aligned(numbered: dict[int, str], name: str) -> Rows:
    """The first way of cutting that gives a header and rows of one width. Titles stay whole."""
    lines = [re.sub(r"^#", " ", line).expandtabs() for line in numbered.values()]
    ways: list[Callable[[list[str]], Rows]] = [
        partial(_by_gaps, 3),
        _by_words,
        partial(_by_gaps, 2),
        _by_position,
    ]
    counts = [len(row) for row in _by_words(lines)]
    usual = Counter(counts).most_common(1)[0][0] if lines else 1
    for top in range(min(len(lines), _TITLE_LINES)):
        for way in ways:
            if _is_table(way(lines[top : top + _TRIAL_LINES])) and _is_table(
                rows := way(lines[top:])
            ):
                return [[line.strip()] + [""] * (len(rows[0]) - 1) for line in lines[:top]] + rows
        words = lines[top].split()
        if len(words) > 1 and all(map(looks_numeric, words[1:])) and len(words) >= usual:
            break  # This is data, and must not be passed over as a title.
    if usual == 1:
        return [[line] for line in lines]
    odd = next((at for at in range(len(lines) - 1, -1, -1) if counts[at] != usual), 0)
    raise InputError(
        f"{name}, row {list(numbered)[odd]}: {counts[odd]} fields where most rows have {usual}, so "
        "the columns cannot be told apart. Fill blanks with NS, or save the file as CSV."
    )


def _is_table(rows: Rows) -> bool:
    if len({len(row) for row in rows}) != 1 or len(rows[0]) < 2 or not all(rows[0]):
        return False
    spaced = {cell for row in rows[1:] for cell in row if " " in cell}
    return not any(_holds_two_values(cell.split()) for cell in spaced)


def _holds_two_values(words: list[str]) -> bool:
    measured = any(looks_numeric(word) and not word.isdecimal() for word in words)
    return measured or all(map(looks_numeric, words))


def _by_words(lines: list[str]) -> Rows:
    quoted = partial(csv.reader, delimiter=" ", skipinitialspace=True)
    return [next(quoted([line.strip()])) if '"' in line else line.split() for line in lines]


def _by_gaps(least: int, lines: list[str]) -> Rows:
    gap = re.compile(rf" {{{least},}}")
    return [
        [re.sub(r'^"(.*)"$', r"\1", cell) for cell in gap.split(line.strip())] for line in lines
    ]


def _by_position(lines: list[str]) -> Rows:
    """Columns end where every line has a space, which lets cells be empty."""

    def inked(some: list[str]) -> np.ndarray:
        marks = np.zeros(width, bool)
        for shape in {re.sub("[^ ]", "x", line) for line in some}:
            marks[: len(shape)] |= np.frombuffer(shape.encode(), np.uint8) == ord("x")
        return marks

    width = max(map(len, lines)) + 1
    head, body = inked(lines[:1]), inked(lines[1:])
    spans: list[list[int]] = []
    for start, end in np.flatnonzero(np.diff(np.r_[False, head | body])).reshape(-1, 2).tolist():
        pair = [slice(*spans[-1]), slice(start, end)] if spans and start == spans[-1][1] + 1 else []
        if all(head[part].any() and body[part].any() for part in pair):
            spans.append([start, end])
        else:  # The second word of a name or a text.
            spans[-1][1] = end
    rows = [[line[start:end].strip() for start, end in spans] for line in lines]
    complete = any(map(all, rows[1:])) or 2 * sum(body[a:b].any() for a, b in spans) > len(spans)
    return rows if complete else []

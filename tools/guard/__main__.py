"""Print the record of the release. Its `helpers` folder must come first on PYTHONPATH."""

import json
from importlib import import_module

from guard.commands import commands
from guard.controls import controls
from guard.names import names
from orelab import teaching


def answers() -> dict[str, float | str | None]:
    """Each exercise's number, to six digits, or letter. One that asks for a function has None."""
    exercises = import_module(teaching.check.__module__).exercises()
    right = {name: question().right for name, question in exercises.items()}
    return {
        name: None if callable(each) else each if isinstance(each, str) else float(f"{each:.6g}")
        for name, each in right.items()
    }


if __name__ == "__main__":
    parts = {part.__name__: part() for part in (names, commands, controls, answers)}
    print(json.dumps(parts, indent=1, sort_keys=True))

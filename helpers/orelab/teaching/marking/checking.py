"""Checking a learner's answer to an exercise."""

import pkgutil
from collections.abc import Callable
from importlib import import_module

from orelab.core.errors import InputError, listed
from orelab.teaching.marking.questions import NOT_ATTEMPTED, Question

_ANSWERS = "orelab.teaching.exercises"


def check(exercise: str, answer: object) -> None:
    """Print whether the answer to an exercise is right, with a hint if it is not.

    A wrong answer raises no error, so the notebook runs on.

    Parameters
    ----------
    exercise
        The exercise's name, such as "start/gamma".
    answer
        A number, a function or a letter, as the exercise asks. `...` or None means that it has not
        been attempted.

    Examples
    --------
    >>> check("start/gamma", ...)
    start/gamma: not attempted yet.
    """
    known = exercises()
    if not isinstance(exercise, str) or exercise not in known:
        raise InputError(f"There is no exercise {exercise!r}. They are {listed(known, most=200)}.")
    untouched = answer is None or answer is ...
    print(f"{exercise}: {NOT_ATTEMPTED if untouched else known[exercise]().reply(answer)}")


def exercises() -> dict[str, Callable[[], Question]]:
    """Every exercise by its name, "module/function". Answers are worked out only when asked for."""
    modules = [found.name for found in pkgutil.iter_modules(import_module(_ANSWERS).__path__)]
    return {
        f"{module}/{make.__name__}": make
        for module in modules
        for make in import_module(f"{_ANSWERS}.{module}").EXERCISES
    }

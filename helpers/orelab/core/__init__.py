"""Errors, argument checks, compilation, and running chunks of work on threads."""

from orelab.core.chunks import threads
from orelab.core.errors import DataWarning, InputError

__all__ = ["DataWarning", "InputError", "threads"]

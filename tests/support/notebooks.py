"""The course's notebooks."""

import os
import shutil

import pytest

from orelab.files.course import course_root

ROOT = course_root()
NOTEBOOKS = sorted([*ROOT.glob("notebooks/*.ipynb"), *ROOT.glob("casestudies/*/*.ipynb")])
every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def program(*names):
    """The path of a program that a test needs. Without it the test is skipped, but never in CI."""
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    stop = pytest.fail if os.environ.get("CI") else pytest.skip
    stop(f"{names[0]} is not installed, so this test did not run")

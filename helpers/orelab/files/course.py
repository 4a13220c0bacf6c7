"""Where the course's own files are, and copying them for a learner."""

import shutil
from pathlib import Path

from orelab.core.errors import InputError

FOLDERS = ("notebooks", "casestudies", "data", "docs")


def course_root() -> Path:
    """The folder that holds the course: inside an installed package, or else the checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "_course" if (package / "_course").is_dir() else package.parents[1]


def copy_course(destination: Path) -> tuple[list[Path], list[Path]]:
    """Copy the files that are not there yet. Returns those copied and those left as they were."""
    root, copied, kept = course_root(), list[Path](), list[Path]()
    if any(destination.resolve().is_relative_to(root / folder) for folder in FOLDERS):
        raise InputError(f"{destination} is inside the course itself. Choose another folder.")
    for source in sorted(path for folder in FOLDERS for path in (root / folder).rglob("*")):
        relative = source.relative_to(root)
        if source.is_file() and not any(part.startswith((".", "__")) for part in relative.parts):
            (copied if _copy_if_absent(source, destination / relative) else kept).append(relative)
    return copied, kept


def _copy_if_absent(source: Path, target: Path) -> bool:
    target.parent.mkdir(parents=True, exist_ok=True)
    if target.exists() or target.is_symlink():
        return False
    # Contents only: the installed files may be read-only, and the learner's must not be.
    with source.open("rb") as original, target.open("xb") as copy:
        try:
            shutil.copyfileobj(original, copy)
            copy.flush()
        except BaseException:  # Half a file would pass for the learner's own next time.
            copy.close()
            target.unlink()
            raise
    return True

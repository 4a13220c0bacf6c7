"""Build the book. No notebook is executed, and any warning fails the build."""

import argparse
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from book.reference import write_reference
from book.sources import ROOT, gather, gather_stubs, render


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m book", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "build" / "book")
    parser.add_argument("--reference", action="store_true", help="build the API reference alone")
    options = parser.parse_args()
    folder = options.folder
    if folder.is_file() or (any(folder.glob("*")) and not (folder / "searchindex.js").exists()):
        parser.error(f"{folder} holds something other than a book. Name a new or empty folder.")
    with TemporaryDirectory() as scratch:
        source, site = Path(scratch, "source"), Path(scratch, "site")
        (gather_stubs if options.reference else gather)(source)
        write_reference(source)
        clean = render(source, site)
        if (site / "searchindex.js").exists():  # Flawed or not, so that a flaw can be looked at.
            shutil.rmtree(folder, ignore_errors=True)
            shutil.copytree(site, folder)
    if not clean:
        sys.exit("The book has faults. Mend those listed above.")
    print(f"Open {(folder / 'index.html').resolve().as_uri()}")


if __name__ == "__main__":
    main()

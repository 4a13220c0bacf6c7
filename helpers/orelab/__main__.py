"""`python -m orelab`, for where the `orelab` command is not on the path."""

from orelab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())

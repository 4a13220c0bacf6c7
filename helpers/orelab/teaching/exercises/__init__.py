"""The answers to the exercises, a module for each notebook. Each lists its own in EXERCISES."""

"""What several test files share: gstat's results, a plain solver, and small random deposits."""

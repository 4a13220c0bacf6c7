"""Searches, the kriging solver, and the estimators built on it."""

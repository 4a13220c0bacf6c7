"""Checking the answers to exercises, and scoring assignments."""

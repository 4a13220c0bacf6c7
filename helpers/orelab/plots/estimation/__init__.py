"""Figures of searches, weights and local distributions."""

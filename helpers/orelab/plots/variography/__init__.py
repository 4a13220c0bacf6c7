"""Figures of variograms, their models and their orientations."""

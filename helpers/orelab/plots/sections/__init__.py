"""Sections at any angle through holes, samples, blocks, solids and surfaces together."""

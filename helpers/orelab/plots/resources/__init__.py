"""Figures of grade and tonnage, support and classes."""

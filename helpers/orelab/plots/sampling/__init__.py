"""Figures of sampling protocols and of quality control."""

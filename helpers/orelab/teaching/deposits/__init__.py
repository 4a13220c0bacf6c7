"""Synthetic deposits and campaigns for the lessons, whose truth is known."""

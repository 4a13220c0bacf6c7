"""Drillholes: checking their tables, finding their paths, and compositing their assays."""

"""Errors, argument checks, compilation, and running chunks of work on threads."""

"""Preparing and describing samples."""

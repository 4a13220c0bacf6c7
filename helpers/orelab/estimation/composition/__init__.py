"""Estimators that wrap others: in passes, with high grades restricted, and by domain."""

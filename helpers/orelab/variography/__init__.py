"""Experimental variograms, variogram models and fitting."""

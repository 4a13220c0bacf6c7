"""Figures of realisations and of ensembles."""

"""Figures of distributions, tails, trends and relations among grades."""

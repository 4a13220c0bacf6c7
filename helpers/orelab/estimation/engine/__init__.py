"""The search, the solver and the driver, which every estimator shares."""

"""Random fields, conditional simulation, and studies repeated over many seeds."""

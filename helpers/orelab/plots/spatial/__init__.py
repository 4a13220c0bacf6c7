"""Plans, sections and views of samples, holes, blocks and solids."""

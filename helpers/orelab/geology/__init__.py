"""From logged holes to volumes and local orientations."""

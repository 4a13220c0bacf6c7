"""The one rotation, ellipsoids, and the targets of estimation: points, blocks and polygons."""

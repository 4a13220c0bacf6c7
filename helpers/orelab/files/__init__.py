"""Reading and writing tables, outlines, solids and surfaces, and the course's own data sets."""

from orelab.files import datasets
from orelab.files.exports import write_table
from orelab.files.layers import read_layers, write_layers
from orelab.files.outlines import read_outlines, read_strings
from orelab.files.solids import read_solid, read_surface, write_solid
from orelab.files.tables import read_samples, read_table

__all__ = [
    "datasets",
    "read_layers",
    "read_outlines",
    "read_samples",
    "read_solid",
    "read_strings",
    "read_surface",
    "read_table",
    "write_layers",
    "write_solid",
    "write_table",
]

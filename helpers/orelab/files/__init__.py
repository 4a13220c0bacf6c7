"""Reading tables, outlines and solids, the course's own files and data sets, and exports."""

from orelab.files import datasets
from orelab.files.exports import write_table
from orelab.files.outlines import read_outlines, read_strings
from orelab.files.solids import read_solid, write_solid
from orelab.files.tables import read_samples, read_table

__all__ = [
    "datasets",
    "read_outlines",
    "read_samples",
    "read_solid",
    "read_strings",
    "read_table",
    "write_solid",
    "write_table",
]

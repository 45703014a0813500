"""The formats of public benchmarks: VRPLIB and TSPLIB, Solomon, Cordeau, and `.sol` files."""

from .cordeau import CordeauReader
from .solomon import SolomonReader
from .solutions import SolReader, SolWriter
from .tsplib import VrplibReader
from .weights import Ceiling

COMPONENTS = (VrplibReader, SolomonReader, CordeauReader, SolReader, SolWriter, Ceiling)

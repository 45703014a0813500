"""The formats of public benchmarks: VRPLIB and TSPLIB, Solomon, Cordeau, Li and Lim, and `.sol` files."""

from .cordeau import CordeauReader
from .li_lim import LiLimReader
from .solomon import SolomonReader
from .solutions import SolReader, SolWriter
from .text_writer import TextWriter
from .tsplib import VrplibReader
from .vrplib_writer import VrplibWriter
from .weights import Ceiling

COMPONENTS = (
    VrplibReader,
    SolomonReader,
    CordeauReader,
    LiLimReader,
    SolReader,
    SolWriter,
    VrplibWriter,
    TextWriter,
    Ceiling,
)

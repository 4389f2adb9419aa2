"""Methods written as MATLAB files, run in MATLAB or in GNU Octave."""

from experiments.matlab.errors import MatlabError
from experiments.matlab.helpers import sources
from experiments.matlab.installation import interpreter
from experiments.matlab.method import MatlabMethod

__all__ = ["MatlabError", "MatlabMethod", "interpreter", "sources"]

"""Reading recordings as researchers have them. A doubtful file raises a UserError."""

from experiments.readers.files import read_arrays, read_beat_times, read_recording
from experiments.readers.recording import Recording
from experiments.readers.request import Request

__all__ = ["Recording", "Request", "read_arrays", "read_beat_times", "read_recording"]

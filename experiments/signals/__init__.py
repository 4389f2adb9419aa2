"""Test signals that carry their truth, and the noise that is added to them."""

from experiments.signals.model import model_constants
from experiments.signals.truth import GroupDelay, ReferenceRate, Signal, TrueComponent

__all__ = ["GroupDelay", "ReferenceRate", "Signal", "TrueComponent", "model_constants"]

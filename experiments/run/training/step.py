"""Calling a training function on its examples, in a worker."""

import random
from typing import TYPE_CHECKING

import numpy as np

from experiments.run.cells import inputs, model

if TYPE_CHECKING:
    from experiments.run.training.request import Training


def train(training: "Training") -> bytes:
    """The content of the model's file."""
    # The first number of a key is 0 for scoring, 1 for tuning, 2 for a cell's globals and 3 for examples.
    for_globals, for_trainer = np.random.SeedSequence(training.seed, spawn_key=(4,)).spawn(2)
    state = for_globals.generate_state(1)[0]
    random.seed(int(state))
    np.random.seed(state)  # noqa: NPY002
    examples = []
    # Unlike the levels of a sweep, no two sources share their random numbers.
    for index, (signal, noise) in enumerate(training.sources * training.realizations):
        # A file's rows are taken in turn for each noise.
        number = index // len(training.sources) if signal.takes("realization") else index
        truth, samples = inputs.draw(signal, noise, training.seed, number, training=True)
        if samples.ndim == 2 and not training.channels:
            truth, samples = truth.first_channel(), samples[0]
        examples.append((samples, truth))
    trainer = training.trainer
    if trainer.takes("rng"):
        trainer = trainer.with_params({"rng": np.random.default_rng(for_trainer)})
    return model.packed(trainer(examples))

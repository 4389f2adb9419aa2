"""Training a method outside any experiment, so that it can be checked."""

from pathlib import Path

from experiments import catalog
from experiments.catalog import MODEL, Entry
from experiments.run.cells import model
from experiments.run.planning import config
from experiments.run.training import request
from experiments.run.training.models import Models


def trained(method: Entry, config_dirs: catalog.Folders) -> Entry:
    """The method with its model. Unless it names others, it learns from the paper's signal in white noise."""
    usual = catalog.load("signal", "two_component"), catalog.load("noise", "white")
    defaults = config.base()
    training = request.read(method, [usual], request.Scored(), defaults["seed"], config_dirs)
    with Models(Path(defaults["cache"]), timeout=None) as models:
        return method.with_params({MODEL: model.read(models.given_to(method, training).params[MODEL])})

"""The `data` command."""

import logging
import sys

from experiments.datasets import registry
from experiments.errors import UserError

_TIMEOUT_SECONDS = 30


def show() -> int:
    print(f"Recordings are kept in {registry.folder()}. TYCOON_DATA names another folder.")
    for name, dataset in registry.DATASETS.items():
        print(f"\n{name}: {dataset.content}; {len(registry.present(name))} here.")
        print(f"  Credit: {dataset.credit}.\n  Terms: {dataset.terms}.")
    return 0


def fetch(names: list[str], mirror: str | None) -> int:
    if not names:
        raise UserError(f"name the sets to fetch. Choose from: {', '.join(registry.DATASETS)}.")
    if mirror is not None and not mirror.startswith(("http://", "https://")):
        raise UserError(f"--mirror must start with http:// or https://, not {mirror!r}")
    files = {name: registry.files(name) for name in names}
    return max(_fetch(name, each, mirror) for name, each in files.items())


def _fetch(name: str, files: dict[str, tuple[str, str]], mirror: str | None) -> int:
    """Download each file that is missing or damaged. Pooch puts one in place only once its hash is right."""
    import pooch
    import requests
    from tqdm import tqdm

    dataset, folder = registry.DATASETS[name], registry.folder()
    print(f"{name}: {dataset.content}.\nCredit: {dataset.credit}.\nTerms: {dataset.terms}.", flush=True)
    store = pooch.Pooch(
        folder,
        base_url="",
        registry={path: digest for path, (digest, _) in files.items()},
        urls={path: f"{mirror.rstrip('/')}/{path}" if mirror else url for path, (_, url) in files.items()},
    )
    pooch.get_logger().setLevel(logging.WARNING)
    download, done, problems = pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS), 0, []
    for path in tqdm(files, desc=name, unit="file", disable=None):
        try:
            store.fetch(path, downloader=download)
            done += 1
        except requests.HTTPError as error:
            problems.append(f"{path}: {error}")
        except requests.exceptions.ChunkedEncodingError:
            problems.append(f"{path}: the download was cut short")
        except requests.RequestException as error:
            problems.append(f"{path}: no answer from {store.get_url(path)} ({type(error).__name__})")
            break
        except ValueError:
            problems.append(f"{path}: the download does not have the published hash, and was discarded")
        except OSError as error:
            raise OSError(error.errno, error.strerror, str(folder / path)) from None
    print(f"{done} of {len(files)} files are checked and in {folder / name}", flush=True)
    if problems:
        more = [f"and {len(problems) - 5} more"] if problems[5:] else []
        advice = "The same command fetches the rest; --mirror URL takes them from elsewhere."
        print(*(f"error: {each}" for each in problems[:5]), *more, advice, sep="\n", file=sys.stderr)
    return 1 if problems else 0

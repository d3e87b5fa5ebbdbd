"""Public data: where each set is published, and finding, fetching and loading it."""

import hashlib
import logging
import os
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import TypedDict

import numpy as np
import pooch
import yaml

from cecx.data.dataset import Dataset
from cecx.data.measured import prepare
from cecx.data.reading import ReadOptions, read_rows
from cecx.data.reading.formats import read_raw
from cecx.data.reading.images import read_image
from cecx.errors import InputError, RunError, unknown_name
from cecx.support.bundled import bundled
from cecx.support.logs import at_level

_TIMEOUT_SECONDS = 30  # Of silence. A slow server answers sooner, and a dead one is soon named.


class PublishedFile(TypedDict):
    url: str
    sha256: str


#: The keys of a set in datasets/registry.yaml, which describes them.
Facts = TypedDict(
    "Facts",
    {
        "about": str,
        "credit": str,
        "licence": str,
        "files": dict[str, PublishedFile],
        "scikit-learn": str,
        "prepared": bool,
        "points": str,
        "truth": str,
        "noise": int,
        "image": str,
        "mask": str,
        "background": int,
        "collection": bool,
        "overlap": float,
        "references": str,
        "diameters": str,
        "making": str,
    },
    total=False,
)


class MissingDataError(InputError):
    """A public data set is not on this machine."""


@dataclass(frozen=True)
class Entry:
    """One set of datasets/registry.yaml, which describes the keys of ``facts``."""

    name: str
    facts: Facts

    @property
    def files(self) -> dict[str, PublishedFile]:
        return self.facts.get("files", {})

    def is_present(self) -> bool:
        return all(self._find(file) for file in self.files)

    @property
    def can_be_fetched(self) -> bool:
        """False while a file is missing that is published at no address."""
        return all("url" in source or self._find(file) for file, source in self.files.items())

    def fetch(self) -> None:
        """Download what is missing into the cache, and keep it only if its checksum is right."""
        if not self.can_be_fetched:
            raise RunError(f"{self.name} cannot be fetched. {self.facts['making']}")
        # pooch announces each file, which the command does in its own words.
        with at_level(pooch.get_logger(), logging.ERROR):
            self._download()

    def _download(self) -> None:
        for file, source in self.files.items():
            if self._find(file):
                continue
            target, downloader = (
                cache_folder() / file,
                pooch.HTTPDownloader(timeout=_TIMEOUT_SECONDS),
            )
            try:
                pooch.retrieve(
                    source["url"],
                    source["sha256"],
                    target.name,
                    target.parent,
                    downloader=downloader,
                )
            except ValueError as error:
                raise RunError(f"{source['url']} does not match its checksum.") from error
            except OSError as error:
                raise RunError(
                    f"Cannot fetch {file} from {source['url']} ({type(error).__name__}). "
                    f"With no network, put the file at {target} or under $CECX_DATA."
                ) from error

    def load(self) -> Dataset:
        facts = self.facts
        if "scikit-learn" in facts:
            from sklearn import datasets  # Slow to import, and only these sets need it.

            bunch = getattr(datasets, f"load_{facts['scikit-learn']}")()
            return Dataset(bunch.data, bunch.target, tuple(map(str, bunch.feature_names)))
        if facts.get("prepared"):
            return prepare(self.name, *map(self.path, self.files))
        if facts.get("collection"):
            return self._collection()
        if "image" in facts:
            files = {"image": facts["image"], "mask": facts["mask"]}
            extras = {key: read_image(self.path(file)) for key, file in files.items()}
            if "background" in facts:
                extras["mask"] = (extras["mask"] != facts["background"]).astype(np.uint8)
            return Dataset(np.empty((0, 2)), extras=extras)
        path, truth = self.path(facts["points"]), facts.get("truth")
        if truth == "last column":
            last = len(read_raw(path, ReadOptions()).columns)
            return read_rows(path, ReadOptions(truth=str(last))).dataset
        is_scan = path.suffix == ".laz"
        dataset = read_rows(path, ReadOptions(columns=("x", "y", "z") if is_scan else None)).dataset
        if "references" in facts:
            with np.load(self.path(facts["references"])) as references:
                return replace(dataset, extras=dict(references))
        if "diameters" in facts:
            measured = read_rows(self.path(facts["diameters"])).dataset.points
            return replace(dataset, extras={"diameters": measured})
        if truth is None:
            return dataset
        classes = np.loadtxt(self.path(truth), dtype=np.int64)
        return replace(dataset, truth=np.where(classes == facts.get("noise"), -1, classes))

    def _collection(self) -> Dataset:
        """The extras are ``image`` and ``labels``, then ``image 2`` and ``labels 2``, and so on."""
        paths = [self.path(file) for file in self.files]
        is_folder = paths[0].is_dir()
        pairs = labelled_files(paths[0]) if is_folder else zip(paths[::2], paths[1::2], strict=True)
        extras = {"overlap": np.array(self.facts["overlap"])} if "overlap" in self.facts else {}
        first_pixel = 0 if is_folder else 1
        for index, (image, labels) in enumerate(pairs):
            suffix = f" {index + 1}" if index else ""
            extras[f"image{suffix}"] = read_image(image)
            extras[f"labels{suffix}"] = (
                np.loadtxt(labels, delimiter=",", ndmin=2) - [first_pixel, first_pixel, 0, 0, 0]
                if labels.suffix == ".txt"
                else read_image(labels)
            )
        return Dataset(np.empty((0, 2)), extras=extras)

    def path(self, file: str) -> Path:
        if found := self._find(file):
            return found
        if not self.can_be_fetched:
            raise MissingDataError(
                f"The data set {self.name!r} is not here. {self.facts['making']}"
            )
        raise MissingDataError(
            f"The data set {self.name!r} is not here, or is damaged. Get it with "
            f"`cecx data fetch {self.name}`, or set CECX_DATA to a folder that holds {file}."
        )

    def _find(self, file: str) -> Path | None:
        for folder in (os.environ.get("CECX_DATA"), cache_folder()):
            if folder and (path := Path(folder) / file).exists():  # noqa: SIM102
                if digest(path) == self.files[file]["sha256"]:
                    return path
        return None


def labelled_files(folder: Path) -> list[tuple[Path, Path]]:
    """Pair each image of a folder with its labels, in ``NAME.labels.png`` or ``NAME.txt``."""
    images = [p for p in sorted(folder.glob("*.png")) if not p.name.endswith(".labels.png")]
    endings = ".txt" if any(folder.glob("*.txt")) else ".labels.png"
    return [(image, image.with_suffix(endings)) for image in images]


def digest(path: Path) -> str:
    """The SHA-256 of a file, or of a folder's files in the order of their names."""
    total = hashlib.sha256()
    for file in sorted(path.glob("[!.]*.*")) if path.is_dir() else [path]:
        total.update(file.read_bytes())
    return total.hexdigest()


def cache_folder() -> Path:
    return Path(os.environ.get("CECX_CACHE") or pooch.os_cache("cecx"))


@cache
def entries() -> dict[str, Entry]:
    listed = yaml.safe_load((bundled("datasets") / "registry.yaml").read_text("utf-8"))
    return {name: Entry(name, facts) for name, facts in listed.items()}


def entry(name: str) -> Entry:
    if name not in entries():
        raise InputError(unknown_name("data set", name, entries()))
    return entries()[name]

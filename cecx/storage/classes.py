"""The table of the classes that a stored value may name.

A file holds only the table's keys, so no text from a file ever reaches an import. A key, and a
field's stored name, never change. Moving or renaming the class or a field changes only its line:

    "Stream": Stored("search.streams.memory", "Memory", {"window": "recent"}),
"""

from collections.abc import Mapping
from importlib import import_module
from typing import NamedTuple


class Stored(NamedTuple):
    """Where a stored estimator, dataclass or named tuple is today."""

    #: Below ``cecx``.
    module: str
    #: The class's name, if that is no longer its stored name.
    name: str = ""
    #: From the stored name of a field, setting or fitted attribute to its name, where they differ.
    renamed: Mapping[str, str] = {}


STORED = {
    # Estimators
    "AfCEC": Stored("estimators.afcec"),
    "CEC": Stored("estimators.cec"),
    "CurveFinder": Stored("estimators.curve_finder"),
    "GMM": Stored("estimators.gmm"),
    "KMedoids": Stored("estimators.kmedoids"),
    "MCEC": Stored("estimators.mcec"),
    "RecursiveUniformMixture": Stored("estimators.recursive_uniform"),
    "StreamCEC": Stored("estimators.stream_cec"),
    "TubeFinder": Stored("estimators.tube_finder"),
    "UCEC": Stored("estimators.ucec"),
    "UniformEM": Stored("estimators.uniform_em"),
    # Rivals
    "KMeans": Stored("baselines.kmeans"),
    "KernelKMeans": Stored("baselines.kernel_kmeans"),
    "RiverClusterer": Stored("baselines.streams"),
    "SMMC": Stored("baselines.smmc"),
    "SelfTuningSpectral": Stored("baselines.self_tuning"),
    "SparseSubspace": Stored("baselines.sparse_subspace"),
    "WindowKMeans": Stored("baselines.streams"),
    # Families
    "Adapted": Stored("families.adapted"),
    "Background": Stored("families.background"),
    "Box": Stored("families.box"),
    "Curve": Stored("families.curve"),
    "Diagonal": Stored("families.gaussian"),
    "FixedCovariance": Stored("families.gaussian"),
    "FixedEigenvalues": Stored("families.gaussian"),
    "FixedMean": Stored("families.gaussian"),
    "FixedRadius": Stored("families.gaussian"),
    "Full": Stored("families.gaussian"),
    "Spherical": Stored("families.gaussian"),
    "Torus": Stored("families.torus"),
    # Curves that were found
    "FoundCurve": Stored("finding.curve"),
    "NearMiss": Stored("finding.curve"),
    # Tubes that were found
    "FoundTube": Stored("tubes.tube"),
    "Placement": Stored("tubes.tube"),
    "Terrain": Stored("tubes.ground"),
    "TubeSections": Stored("tubes.tube", "Sections"),
    "TubeSurface": Stored("tubes.surface", "Surface"),
    # Densities
    "AdaptedGaussian": Stored("families.adapted"),
    "ClosedCurve": Stored("families.curve"),
    "Clutter": Stored("families.background"),
    "Fit": Stored("families.base"),
    "Gaussian": Stored("families.gaussian"),
    "Mixture": Stored("families.mixture"),
    "TorusSurface": Stored("families.torus"),
    "Uniform": Stored("families.box"),
    # What estimators and streams remember
    "Clusters": Stored("families.moments"),
    "Components": Stored("search.streams.pointer"),
    "Domain": Stored("numerics.sample"),
    "Features": Stored("families.moments"),
    "PointSpace": Stored("search.spaces"),
    "Pointer": Stored("search.streams.pointer"),
    "Sample": Stored("numerics.sample"),
    "Step": Stored("search.clustering"),
    "Stream": Stored("search.streams.state"),
}


def is_estimator(cls: type) -> bool:
    return hasattr(cls, "get_params")


def is_named_tuple(cls: type) -> bool:
    return issubclass(cls, tuple) and hasattr(cls, "_fields")


def find_class(name: str) -> type | None:
    """Return the class that is stored under this name. Only its own module is imported."""
    if name not in STORED:
        return None
    return getattr(import_module(f"cecx.{STORED[name].module}"), STORED[name].name or name)


def stored_name(cls: type) -> str | None:
    """Return the name that a class is stored under. A subclass or a namesake has none."""
    names = (key for key, entry in STORED.items() if (entry.name or key) == cls.__name__)
    return next((name for name in names if find_class(name) is cls), None)

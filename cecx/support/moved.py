"""Import paths of earlier releases. Each old name gives the very module that took its place."""

import sys
from collections.abc import Callable
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType

#: Both names are below ``cecx``.
MOVED = {
    "arrays": "support.arrays",
    "bundled": "support.bundled",
    "checks": "support.checks",
    "compiled": "support.compiled",
    "estimators.mixtures": "estimators.density_model",
    "estimators.starting": "estimators.init_setting",
    "experiments.backends": "experiments.running.backends",
    "experiments.cases": "experiments.config.cases",
    "experiments.claims": "experiments.results.claims",
    "experiments.cluster": "experiments.running.backends.dask_cluster",
    "experiments.document": "experiments.config.document",
    "experiments.fitting": "fitting.datasets",
    "experiments.methods": "fitting.methods",
    "experiments.metrics": "experiments.results.columns",
    "experiments.plan": "experiments.running.plan",
    "experiments.published": "experiments.results.published",
    "experiments.runner": "experiments.running.runner",
    "experiments.schedule": "experiments.running.schedule",
    "experiments.scores": "fitting.scores",
    "experiments.store": "experiments.results.store",
    "experiments.worker": "experiments.running.worker",
    "families.bfgs": "numerics.bfgs",
    "families.chain": "families.chains.likelihood",
    "families.eigen": "numerics.eigen",
    "families.ellipse": "geometry.ellipse",
    "families.fourier": "geometry.fourier",
    "families.manifold": "families.chains.manifold",
    "families.responsibilities": "numerics.responsibilities",
    "families.sample": "numerics.sample",
    "families.vector_math": "numerics.vector_math",
    "finding.band": "finding.fit.band",
    "finding.candidate": "finding.fit.candidate",
    "finding.conics": "finding.fit.conics",
    "finding.cycles": "finding.propose.cycles",
    "finding.fitting": "finding.fit.shapes",
    "finding.free": "finding.fit.free",
    "finding.loops": "finding.propose.loops",
    "finding.measuring": "finding.measure.measuring",
    "finding.neighbourhoods": "finding.propose.neighbourhoods",
    "finding.scene": "finding.select.scene",
    "finding.support": "finding.fit.support",
    "finding.trials": "finding.propose.circles",
    "finding.uncertainty": "finding.measure.uncertainty",
    "images.peers": "baselines.image_peers",
    "images.scoring": "fitting.image_scores",
    "lazy": "support.lazy",
    "memory": "support.memory",
    "outputs": "support.outputs",
    "search.initial": "search.seeding",
    "search.starts": "search.restarts",
}


class _OldPaths(MetaPathFinder, Loader):
    def find_spec(self, fullname: str, *_: object, **__: object) -> ModuleSpec | None:
        package, _dot, name = fullname.partition(".")
        return ModuleSpec(fullname, self) if package == "cecx" and name in MOVED else None

    def exec_module(self, module: ModuleType) -> None:
        # An import returns whatever stands in ``sys.modules`` when the loader is done.
        new_name = MOVED[module.__name__.removeprefix("cecx.")]
        sys.modules[module.__name__] = import_module(f"cecx.{new_name}")


def old_attributes(package: str) -> Callable[[str], ModuleType]:
    """Return a package's ``__getattr__``, for programs that name a module without importing it."""

    def find(name: str) -> ModuleType:
        if f"{package}.{name}".removeprefix("cecx.") not in MOVED:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return import_module(f"{package}.{name}")

    return find


def keep_old_paths() -> None:
    """Let the old paths be imported. Nothing loads until one of them is."""
    sys.meta_path.append(_OldPaths())

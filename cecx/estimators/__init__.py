"""The scikit-learn estimators, which join families and searches."""

from importlib import import_module

from cecx.support.lazy import postponing
from cecx.support.moved import old_attributes

__getattr__ = old_attributes(__name__)

# scikit-learn's base classes import these two for the sake of other estimators. They take longer
# to load than all the rest of a small fit, so the command puts them off.
with postponing("pandas", "scipy.stats"):
    import_module("sklearn.base")

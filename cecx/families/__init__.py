"""Families of densities that can describe a cluster."""

from cecx.support.lazy import lazy_exports

# The public names are listed in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_exports(__name__, __file__)

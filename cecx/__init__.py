"""Find and measure closed curves, and cluster by cross-entropy."""

from cecx.support.lazy import lazy_exports
from cecx.support.moved import keep_old_paths

__version__ = "0.3.0"

# The public names are listed in __init__.pyi.
__getattr__, __dir__, __all__ = lazy_exports(__name__, __file__)
keep_old_paths()

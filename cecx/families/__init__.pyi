from .adapted import Adapted as Adapted
from .background import Background as Background
from .base import Density as Density
from .base import Family as Family
from .box import Box as Box
from .curve import Curve as Curve
from .gaussian import Diagonal as Diagonal
from .gaussian import FixedCovariance as FixedCovariance
from .gaussian import FixedEigenvalues as FixedEigenvalues
from .gaussian import FixedMean as FixedMean
from .gaussian import FixedRadius as FixedRadius
from .gaussian import Full as Full
from .gaussian import Spherical as Spherical
from .torus import Torus as Torus

__all__: list[str]

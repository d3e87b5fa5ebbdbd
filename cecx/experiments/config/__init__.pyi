from .schema import Case as Case
from .schema import Chart as Chart
from .schema import Claim as Claim
from .schema import Config as Config
from .schema import Method as Method
from .schema import Target as Target
from .schema import find_config as find_config
from .schema import validate as validate

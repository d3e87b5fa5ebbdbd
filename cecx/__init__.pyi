from .estimators.afcec import AfCEC as AfCEC
from .estimators.cec import CEC as CEC
from .estimators.curve_finder import CurveFinder as CurveFinder
from .estimators.gmm import GMM as GMM
from .estimators.kmedoids import KMedoids as KMedoids
from .estimators.mcec import MCEC as MCEC
from .estimators.recursive_uniform import RecursiveUniformMixture as RecursiveUniformMixture
from .estimators.stream_cec import StreamCEC as StreamCEC
from .estimators.tube_finder import TubeFinder as TubeFinder
from .estimators.ucec import UCEC as UCEC
from .estimators.uniform_em import UniformEM as UniformEM
from .imaging import find_in_image as find_in_image
from .imaging import outline_image as outline_image
from .storage import load_model as load_model
from .storage import save_model as save_model

__version__: str

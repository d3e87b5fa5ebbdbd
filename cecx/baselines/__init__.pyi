from .cluster_then_fit import ClusterThenFit as ClusterThenFit
from .kernel_kmeans import KernelKMeans as KernelKMeans
from .kmeans import KMeans as KMeans
from .ransac import SequentialRansac as SequentialRansac
from .self_tuning import SelfTuningSpectral as SelfTuningSpectral
from .smmc import SMMC as SMMC
from .sparse_subspace import SparseSubspace as SparseSubspace
from .streams import RiverClusterer as RiverClusterer
from .streams import WindowKMeans as WindowKMeans

__all__ = [
    "SMMC",
    "ClusterThenFit",
    "KMeans",
    "KernelKMeans",
    "RiverClusterer",
    "SelfTuningSpectral",
    "SequentialRansac",
    "SparseSubspace",
    "WindowKMeans",
]

"""What people use now: a threshold with a watershed, and OpenCV's EdgeDrawing."""

import numpy as np
from scipy import ndimage
from skimage.feature import peak_local_max
from skimage.filters import threshold_otsu
from skimage.segmentation import watershed

from cecx.errors import import_extra
from cecx.geometry.ellipse import ellipse_polygon
from cecx.support.arrays import Floats


def watershed_objects(
    image: np.ndarray,
    blur: float = 1.0,
    level: float = 0.8,
    spacing: int = 5,
    min_area: int = 40,
    objects: str = "auto",
) -> np.ndarray:
    """Threshold, and split objects by a watershed on their distance from the background.

    The threshold lies ``level`` times as far from the median as Otsu's does. The watershed's
    seeds are at least ``spacing`` pixels apart. ``objects`` is "bright", "dark" or "auto". The
    defaults came out best on half of the 42 nuclei images, of four values of each setting (three
    of ``min_area``), tried in turn.
    """
    grey = ndimage.gaussian_filter(np.atleast_3d(image).mean(axis=2), blur)
    grey -= np.median(grey)
    grey *= 1 if objects == "bright" or (objects == "auto" and grey.mean() > 0) else -1
    mask = ndimage.binary_fill_holes(grey > level * threshold_otsu(grey))
    depth = ndimage.gaussian_filter(ndimage.distance_transform_edt(mask), blur)
    peaks = peak_local_max(depth, spacing, labels=ndimage.label(mask)[0], exclude_border=False)
    seeds = np.zeros(mask.shape, np.int32)
    seeds[tuple(peaks.T)] = np.arange(1, len(peaks) + 1)
    labels = watershed(-depth, seeds, mask=mask)
    return labels * (np.bincount(labels.ravel()) >= min_area)[labels]


def edge_drawing_ellipses(
    image: np.ndarray, blur: float = 1.0, gradient: int = 20, parameter_free: bool = False
) -> list[Floats]:
    """Return the circles and ellipses of EdgeDrawing, by Topal and Akinlar, as polygons."""
    drawing = import_extra("cv2", "bench").ximgproc
    detector, settings = drawing.createEdgeDrawing(), drawing.EdgeDrawing.Params()
    settings.Sigma, settings.GradientThresholdValue = blur, gradient
    settings.PFmode = parameter_free
    detector.setParams(settings)
    detector.detectEdges(np.atleast_3d(image).mean(axis=2).astype(np.uint8))
    found = detector.detectEllipses()
    # A row holds a radius or else two semi-axes, and zeros for the other.
    return [
        ellipse_polygon(x, y, radius + a, radius + b, np.radians(degrees))
        for x, y, radius, a, b, degrees in ([] if found is None else found.reshape(-1, 6))
    ]

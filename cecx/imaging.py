"""The functions for images that ``cecx`` exports. They need the ``images`` extra when called."""

from __future__ import annotations

from typing import TYPE_CHECKING

from cecx.support import checks

if TYPE_CHECKING:
    from cecx.data.reading.images import ImageLike
    from cecx.images.measuring import Measured, SizeLike


def outline_image(
    image: ImageLike,
    pixel_size: SizeLike | None = None,
    *,
    order: int = 8,
    kind: str = "auto",
    min_area: int | None = None,
    split: bool = True,
    diameter: float | None = None,
    objects: str = "auto",
    progress: bool = False,
    intensity: ImageLike | bool | None = None,
    intensity_channel: int | str | None = None,
    descriptors: bool = False,
    channel: int | str | None = None,
    frame: int | range | None = None,
    series: int | None = None,
) -> Measured:
    """Outline and measure each object of a photograph, a mask or a label image.

    Parameters
    ----------
    image : str, path or array-like
        A file, or an array of shape (height, width), with or without a last axis of up to four
        colours or channels. Any axes before those are frames. NaN marks a missing pixel.
    pixel_size : float, str or pair of floats, default=None
        A pixel's side, as in ``0.65`` or ``"0.65um"``, or its width and height. Without it, the
        size that the file states is used, or else lengths are in pixels.
    order : int, default=8
        The number of harmonics in each outline, up to 64. Order 1 gives ellipses.
    kind : {"auto", "labels", "photograph"}, default="auto"
        With "labels", the image's values are its objects, and none is split.
    min_area : int, default=None
        Leave out the objects with fewer pixels.
    split : bool, default=True
        Whether to split touching objects.
    diameter : float, default=None
        The usual diameter of a photograph's objects, in pixels. Objects from about half to twice
        that size are kept. By default, objects of every size are sought.
    objects : {"auto", "bright", "dark"}, default="auto"
        Whether the objects are brighter or darker than what lies around them.
    progress : bool, default=False
        Whether to show a progress bar when a photograph takes more than a few seconds.
    intensity : str, path, array-like or bool, default=None
        An image of the same height and width, whose values are measured within each object.
        True means ``image`` itself.
    intensity_channel : int or {"red", "green", "blue"}, default=None
        The channel of ``intensity``, or of ``image`` if that is not given.
    descriptors : bool, default=False
        Add normalised elliptic Fourier descriptors, of 10 harmonics or ``order`` if that is more.
    channel : int or {"red", "green", "blue"}, default=None
        The channel to outline, from 1. By default a colour image is used whole, and of any other
        the first channel.
    frame : int or range, default=None
        Which frames of a stack to measure, from 1. By default, all.
    series : int, default=None
        Which of a file's series to measure, from 1. By default, the first.

    Returns
    -------
    Measured
        ``polygons`` has each outline in pixels, with x the column. ``labels`` gives each object's
        pixels its number, and ``diameter`` is the objects' usual size in pixels. ``table`` is a
        DataFrame with a row for each object, and these columns:

        - ``frame``, in a stack; ``object``, from 1; and ``label``, in a label image.
        - ``x`` and ``y``, the centroid; ``area``; and ``length``, the perimeter. All are in
          ``unit``.
        - ``sigma`` and ``overlap``: the contour's scatter about the curve, and their
          intersection over union.
        - ``pixels``, a count, and ``on_border``, whether the image's edge cuts the object.
        - ``probability`` that the object is real, which is 1 in a mask or a label image.
        - ``feret_max``, ``feret_min``, ``feret_angle`` and ``solidity``.
        - ``semi_major``, ``semi_minor`` and ``angle``, at order 1.
        - ``mean_intensity``, and likewise ``std``, ``min``, ``max``, ``median`` and
          ``integrated``, with ``intensity``.
        - ``efd_a1``, ``efd_b1``, ``efd_c1``, ``efd_d1``, ``efd_a2`` and so on, with
          ``descriptors``.

    Raises
    ------
    InputError
        If an argument is wrong, or the file is damaged or past a limit.

    See Also
    --------
    find_in_image : Circles, ellipses and rings, also where they overlap or are partly hidden.

    Examples
    --------
    >>> import cecx, numpy as np
    >>> y, x = np.mgrid[:80, :100]
    >>> mask = np.hypot(x - 60, y - 40) < 20
    >>> found = cecx.outline_image(mask, "0.5um", intensity=x)
    >>> found.table[["x", "y", "solidity", "mean_intensity", "unit"]].round()
          x     y  solidity  mean_intensity unit
    0  30.0  20.0       1.0            60.0   µm
    """
    from cecx.images.stacks import Selection, joined, outline_frames

    frames = outline_frames(
        image,
        Selection(channel, frame, series, pixel_size),
        order=order,
        kind=checks.one_of("kind", kind, ("auto", "labels", "photograph")),
        min_area=min_area,
        split=split,
        diameter=diameter,
        objects=objects,
        progress=progress,
        intensity=intensity,
        intensity_channel=intensity_channel,
        descriptors=descriptors,
    )
    return joined(frames)


def find_in_image(
    image: ImageLike,
    pixel_size: SizeLike | None = None,
    *,
    shape: str = "auto",
    radius: tuple[float, float] | None = None,
    noise: float | None = None,
    n_curves: int | None = None,
    min_probability: float = 0.5,
    channel: int | str | None = None,
    frame: int | range | None = None,
    series: int | None = None,
    seed: int = 0,
) -> Measured:
    """Find and measure the circles, ellipses and free closed curves along an image's edges.

    Parameters
    ----------
    image : str, path or array-like
        A file, or an array of shape (height, width), with or without a last axis of up to four
        colours or channels. Any axes before those are frames. NaN marks a missing pixel.
    pixel_size : float, str or pair of floats, default=None
        A pixel's side, as in ``0.65`` or ``"0.65um"``, or its width and height. Without it, the
        size that the file states is used, or else lengths are in pixels.
    shape : {"auto", "circle", "ellipse", "curve"}, default="auto"
        With "auto", each curve has the simplest shape that its edge allows.
    radius : pair of floats, default=None
        Bounds on a curve's length over 2π, in the unit of ``pixel_size``.
    noise : float, default=None
        The scatter across a curve, in that unit, if it is known.
    n_curves : int, default=None
        How many curves there are, if that is known.
    min_probability : float, default=0.5
        Leave out the curves that are less likely than this to be real.
    channel : int or {"red", "green", "blue"}, default=None
        The channel to search, from 1. By default a colour image is used whole, and of any other
        the first channel.
    frame : int or range, default=None
        Which frames of a stack to search, from 1. By default, all.
    series : int, default=None
        Which of a file's series to search, from 1. By default, the first.
    seed : int, default=0
        The same seed gives the same result.

    Returns
    -------
    Measured
        ``polygons`` has each curve in pixels, with x the column. ``labels`` is None. ``table`` is
        a DataFrame with a row for each curve. It has the columns of ``CurveFinder.table_``, such
        as ``centre_x``, ``centre_y``, ``radius``, ``radius_se`` and ``probability``, with their
        ``unit``, and ``frame`` in a stack.

    Raises
    ------
    InputError
        If an argument is wrong, or the file is damaged or past a limit.

    See Also
    --------
    outline_image : Solid objects of any shape, such as cells, grains and particles.

    Examples
    --------
    >>> import cecx, numpy as np
    >>> y, x = np.mgrid[:80, :100]
    >>> image = np.clip(20.5 - np.hypot(x - 60, y - 40), 0, 1)
    >>> found = cecx.find_in_image(image, shape="circle", radius=(5, 40))
    >>> found.table[["centre_x", "centre_y", "radius"]].round()
       centre_x  centre_y  radius
    0      60.0      40.0    20.0
    """
    from cecx.finding.finder import Known
    from cecx.images.stacks import Selection, find_in_frames, joined

    known = Known(shape, radius, noise, n_curves, min_probability)
    selection = Selection(channel, frame, series, pixel_size)
    return joined(find_in_frames(image, selection, known, seed))

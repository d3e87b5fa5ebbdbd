"""Number the true classes that a file gives by name."""

import unicodedata
from collections.abc import Iterable

import numpy as np

from cecx.data.reading.options import notify
from cecx.support.arrays import Ints


def number_names(cells: Iterable[str]) -> Ints:
    """Number the names from 0, in sorted order.

    An accent is the same whether it is stored with its letter or after it. Names that differ
    only in case or in a final full stop stay apart, since "A" and "a" may be two classes.
    """
    composed = np.array([unicodedata.normalize("NFC", cell) for cell in cells], object)
    names, classes = np.unique(composed, return_inverse=True)
    first_spellings: dict[str, str] = {}
    for name in names:
        plain = unicodedata.normalize("NFKC", name).casefold().removesuffix(".")
        if (first := first_spellings.setdefault(plain, name)) != name:
            notify(f"The classes {first!r:.60} and {name!r:.60} look alike, but count as two.")
            break
    return classes

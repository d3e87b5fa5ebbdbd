import numpy as np
import pytest

from cecx.errors import Notice
from cecx.images.objects import segment

Y, X = np.mgrid[:120, :120]
# Squares that cover most of the border, parted by thin lines of 0.
TILES = (X % 30 > 2) & (Y % 30 > 2)
SPOTS = np.hypot(X % 60 - 30, Y % 60 - 30) < 15


@pytest.mark.parametrize("kind", ["auto", "labels"])
@pytest.mark.parametrize("value", [1, 255])
def test_zero_is_the_background_of_a_crowded_mask(kind, value):
    mask = np.uint8(np.roll(TILES, 15, (0, 1)) * value)
    found = segment(mask, kind)
    assert found.objects.max() == 25
    assert ((found.objects > 0) == (mask > 0)).all()


def test_black_on_white_paper_is_read_with_a_note():
    with pytest.warns(Notice, match="--objects bright"):
        assert ((segment(np.uint8(255 * ~SPOTS)).objects > 0) == SPOTS).all()


def test_the_user_can_say_which_value_is_the_objects(cecx):
    np.save("paper.npy", np.uint8(~SPOTS))
    np.save("tiles.npy", np.uint8(~np.roll(TILES, 15, (0, 1))))
    assert "1 object," in cecx("outline", "paper.npy", "--objects", "bright").stdout
    assert "25 objects," in cecx("outline", "tiles.npy", "--objects", "dark").stdout


@pytest.mark.parametrize("ground", [-1, -9999])
def test_a_negative_background_leaves_label_zero_an_object(ground):
    found = segment(np.where(SPOTS, X // 60 + 2 * (Y // 60), ground).astype(np.int16))
    assert found.labels == [0, 1, 2, 3]
    assert ((found.objects > 0) == SPOTS).all()


def test_a_label_that_holds_most_of_the_border_is_still_an_object():
    labels = np.where(SPOTS, 5 + X // 60 + 2 * (Y // 60), 2)
    labels[:, 100:] = 0
    assert segment(labels.astype(np.uint8)).labels == [2, 5, 6, 7, 8]


def test_the_last_row_of_a_cut_object_is_kept_and_a_speck_is_not():
    mask = SPOTS.copy()
    mask[50:60, -1] = mask[60, 60] = True
    with pytest.warns(Notice, match="Left out 1 specks"):
        assert segment(mask).objects.max() == 5

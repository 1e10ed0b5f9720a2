import numpy as np
from numba import njit

from cinema.compiled import lanes


@njit
def exercise(a, b, words, floats, picture):
    x, y = lanes.load(a, 0), lanes.load(b, 0)
    lanes.save(floats, 0, lanes.where(x > y, lanes.root(x) * 2 - y, 1.0 / lanes.most(x, 0.5)))
    lanes.save(words, 0, (lanes.whole(x * 100.0) << 3 | 1) & 0xFF0)
    lanes.save(words, 16, lanes.pair_sums(lanes.whole(x * 9.0), lanes.whole(y * 9.0)))
    lanes.save_block(picture, 9, 8, lanes.load_block(picture, 9, 8) + lanes.load(words, 0))
    return lanes.bits((x < y) & lanes.flags(0x7FFE)), lanes.lowest(x), lanes.highest(y)


def test_lanes_do_what_numpy_does():
    a, b = np.random.default_rng(0).random((2, 16), np.float32)
    words, floats = np.zeros(32, np.uint32), np.zeros(16, np.float32)
    picture = np.arange(48, dtype=np.uint32).reshape(6, 8)
    expected = picture.copy()
    bits, low, high = exercise(a, b, words, floats, picture)
    assert np.allclose(floats, np.where(a > b, np.sqrt(a) * 2 - b, 1 / np.maximum(a, 0.5)))
    assert np.array_equal(words[:16], ((a * 100).astype(int) << 3 | 1) & 0xFF0)
    assert np.array_equal(words[16:], (np.append(a, b) * 9).astype(int).reshape(16, 2).sum(axis=1))
    expected[1:5, 1:5] += words[:16].reshape(4, 4)
    assert np.array_equal(picture, expected)
    assert (bits, low, high) == (int((a < b) @ (1 << np.arange(16))) & 0x7FFE, a.min(), b.max())


@njit
def overwrite(floats, words, chosen):
    lanes.save_where(floats, 3, lanes.flags(chosen), lanes.load(floats, 3) * 2.0)
    lanes.save_where(words, 3, lanes.flags(chosen), 7)


def test_saving_under_flags_changes_only_those_elements():
    floats, words = np.arange(24, dtype=np.float32), np.zeros(24, np.uint32)
    overwrite(floats, words, 0b1000_0001_0000_0101)
    is_chosen = np.isin(np.arange(24), [3, 5, 11, 18])
    assert np.array_equal(floats, np.arange(24) * (1 + is_chosen))
    assert np.array_equal(words, 7 * is_chosen)

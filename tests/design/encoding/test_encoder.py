import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from helpers.codes import random_code
from ldpcforge.design import Encoder, InputError, QCCode, load_code, rank


def earliest_message_positions(code):
    """By the definition: a column is a parity bit if those to its right do not span it."""
    basis, positions = {}, []
    for position, column in reversed(list(enumerate(code.to_sparse().toarray().T))):
        vector = int("".join(map(str, column)), 2)
        while vector.bit_length() in basis:
            vector ^= basis[vector.bit_length()]
        if vector:
            basis[vector.bit_length()] = vector
        else:
            positions.append(position)
    return positions[::-1]


def check_encoder(code, rng):
    encoder = Encoder(code)
    assert encoder.message_positions.tolist() == earliest_message_positions(code)
    messages = rng.integers(0, 2, (5, encoder.k))
    words = encoder.encode(messages)
    assert not code.syndrome(words).any()
    assert np.array_equal(encoder.extract(words), messages)


@settings(max_examples=400)
@given(
    seed=st.integers(0, 2**32),
    rows=st.integers(1, 6),
    columns=st.integers(1, 9),
    lift=st.sampled_from([1, 2, 3, 4, 6, 7, 8, 9, 12, 15, 16, 21, 24]),
    density=st.sampled_from([0.2, 0.5, 1]),
    most_shifts=st.sampled_from([1, 2, 4]),
)
def test_agrees_with_dense_elimination(seed, **shape):
    rng = np.random.default_rng(seed)
    check_encoder(random_code(rng, **shape), rng)


@pytest.mark.parametrize(
    ("rows", "columns", "lift", "density"),
    [(300, 500, 1, 0.05), (200, 150, 1, 0.1), (70, 120, 4, 0.08), (20, 30, 32, 0.4)],
)
def test_wide_gaps(rows, columns, lift, density):
    rng = np.random.default_rng(rows)
    check_encoder(random_code(rng, rows=rows, columns=columns, lift=lift, density=density), rng)


def test_repeated_factors():
    # (1 + x)^4 divides every entry, and x^8 - 1 is (1 + x)^8.
    code = QCCode.from_base_matrix([[(0, 4), (1, 5)], [(2, 6), (0, 1, 4, 5)]], 8)
    assert rank(code) == 8
    check_encoder(code, np.random.default_rng(0))


def test_no_checks_at_all():
    encoder = Encoder(QCCode(2, 3, 4, np.empty((0, 3))))
    assert encoder.encode([1, 0] * 6).tolist() == [1, 0] * 6


@pytest.mark.parametrize(
    ("name", "k"), [("tanner-155", 64), ("wdy-8000", 3601), ("wdy-24000", 8001)]
)
def test_built_in_codes(name, k):
    code = load_code(name)
    encoder = pickle.loads(pickle.dumps(Encoder(code)))
    messages = np.random.default_rng(1).integers(0, 2, (100, k))
    words = encoder.encode(messages)
    assert encoder.k == k
    assert not code.syndrome(words).any()
    assert np.array_equal(words[:, encoder.message_positions], messages)
    assert np.array_equal(encoder.encode(messages[7]), words[7])
    assert encoder.encode(messages[:0]).shape == (0, code.n)


def test_large_prime_lift_stays_exact():
    rng = np.random.default_rng(2)
    code = random_code(rng, rows=3, columns=6, lift=20011, density=1, most_shifts=3)
    encoder = Encoder(code)
    assert not code.syndrome(encoder.encode(rng.integers(0, 2, (2, encoder.k)))).any()


def test_wrong_message_length_names_k():
    with pytest.raises(InputError, match="must have 64 bits"):
        Encoder(load_code("tanner-155")).encode(np.zeros(62))

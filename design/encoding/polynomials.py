"""Polynomials over GF(2): one at a time as integers, many at once as arrays of coefficients."""

import numpy as np
from numpy.typing import NDArray

from ldpcforge.design.code import Bits

Spectrum = NDArray[np.complex128]


def to_integer(coefficients: Bits) -> int:
    return int.from_bytes(np.packbits(coefficients, bitorder="little").tobytes(), "little")


def to_coefficients(polynomial: int, lift: int) -> Bits:
    """The `lift` coefficients of `polynomial` modulo x^lift - 1."""
    while high := polynomial >> lift:
        polynomial ^= high << lift ^ high
    packed = np.frombuffer(polynomial.to_bytes(-(-lift // 8), "little"), np.uint8)
    return np.unpackbits(packed, count=lift, bitorder="little")


def divide(dividend: int, divisor: int) -> tuple[int, int]:
    """The quotient and the remainder."""
    quotient = 0
    while (shift := dividend.bit_length() - divisor.bit_length()) >= 0:
        dividend ^= divisor << shift
        quotient |= 1 << shift
    return quotient, dividend


def multiply(a: int, b: int, lift: int) -> int:
    """The product modulo x^lift - 1, of two polynomials of a lower degree."""
    if a.bit_count() > b.bit_count():
        a, b = b, a
    product = 0
    while a:
        lowest = a & -a
        product ^= b << (lowest.bit_length() - 1)
        a ^= lowest
    return (product % (1 << lift)) ^ (product >> lift)


def series_inverse(polynomial: int, terms: int) -> int:
    """The inverse modulo x^terms of a polynomial whose constant term is 1."""
    inverse, remainder = 0, 1
    for power in range(terms):
        if remainder & 1:
            inverse |= 1 << power
            remainder ^= polynomial
        remainder >>= 1
    return inverse


def euclid(a: int, b: int) -> tuple[int, tuple[int, int], tuple[int, int]]:
    """The greatest common divisor, and an invertible pair of rows taking (a, b) to it and to 0."""
    row_a, row_b = (1, 0), (0, 1)
    while b:
        while (shift := a.bit_length() - b.bit_length()) >= 0:
            a ^= b << shift
            row_a = (row_a[0] ^ row_b[0] << shift, row_a[1] ^ row_b[1] << shift)
        a, b, row_a, row_b = b, a, row_b, row_a
    return a, row_a, row_b


def spectrum(coefficients: Bits, size: int | None = None) -> Spectrum:
    """The Fourier transform, in which a product modulo x^size - 1 is taken element by element."""
    return np.fft.rfft(coefficients.astype(np.float64), size)


def from_spectrum(values: Spectrum, size: int) -> Bits:
    """The coefficients modulo 2.

    This is exact while the integer sums stay far below 2^53. The size limits keep them under 2^41.
    """
    return (np.rint(np.fft.irfft(values, size)).astype(np.int64) & 1).astype(np.uint8)


class Divisor:
    """A factor of x^lift - 1, ready to divide many of its multiples."""

    def __init__(self, polynomial: int, lift: int) -> None:
        self.polynomial = polynomial
        self.degree = polynomial.bit_length() - 1
        self._lift = lift
        self._size = 1 << (2 * lift - 1).bit_length()
        if self.degree:
            cofactor, _ = divide(1 << lift | 1, polynomial)
            self._cofactor = spectrum(to_coefficients(cofactor, lift), self._size)

    def quotients(self, multiples: Bits) -> Bits:
        if not self.degree:
            return multiples
        # A multiple times the cofactor is the quotient times x^lift + 1.
        product = spectrum(multiples, self._size) * self._cofactor
        return from_spectrum(product, self._size)[..., : self._lift]

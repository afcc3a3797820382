"""The rank of a parity-check matrix."""

from ldpcforge.design.encoding.encoder import Encoder
from ldpcforge.design.matrices import AnyCode, as_code


def rank(code: AnyCode) -> int:
    """The number of independent checks over GF(2). The code has n - rank message bits."""
    code = as_code(code)
    return code.n - Encoder(code).k

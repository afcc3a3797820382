"""An order of the block columns in which as many as possible are solved by one check each.

The message positions fix the codeword, so an encoder may find the parity columns in any order.
Each column that it cannot solve from a single block row costs a row of dense products.
"""

from collections.abc import Iterable, Iterator

import numpy as np

from ldpcforge.design.code import Integers, QCCode

_CANDIDATES = 32


def solving_order(code: QCCode, message_bits: Integers) -> list[int]:
    """Whole message columns, then those that hold some message bits, then the parity columns.

    `message_bits` counts them for each block column. Where no block row has a single unknown,
    the next column is the one whose knowledge lets the most others be solved.
    """
    whole = np.flatnonzero(message_bits == code.lift).tolist()
    mixed = np.flatnonzero(message_bits % code.lift).tolist()
    peeling = _Peeling(code)
    peeling.learn(whole + mixed)
    declared = []
    while candidates := peeling.candidates():
        declared.append(max(candidates, key=peeling.gain))
        peeling.learn(declared[-1:])
    first = whole + mixed + declared
    return first + sorted(set(range(code.block_columns)).difference(first))


class _Peeling:
    """Which columns are known, and how many unknown circulants each block row has left."""

    def __init__(self, code: QCCode) -> None:
        self._rows_of: list[list[int]] = [[] for _ in range(code.block_columns)]
        self._columns_of: list[list[int]] = [[] for _ in range(code.block_rows)]
        for row, column, _ in code.circulants.tolist():
            self._rows_of[column].append(row)
            self._columns_of[row].append(column)
        self._unknowns = code.row_degrees
        self._known = [False] * code.block_columns
        self.learn(columns[0] for columns in self._columns_of if len(columns) == 1)

    def candidates(self) -> list[int]:
        """Some unknown columns of the rows that are nearest to being solved, leftmost first."""
        open_rows = np.flatnonzero(self._unknowns)
        if not len(open_rows):
            return []
        nearest = open_rows[self._unknowns[open_rows] == self._unknowns[open_rows].min()]
        columns = {c for row in nearest[:_CANDIDATES] for c in self._unknown_columns(row)}
        return sorted(columns)[:_CANDIDATES]

    def learn(self, columns: Iterable[int]) -> list[int]:
        """Mark `columns` as known, and all that follow from them. Returns the newly known."""
        waiting, learnt = list(columns), []
        while waiting:
            column = waiting.pop()
            if self._known[column]:
                continue
            self._known[column] = True
            learnt.append(column)
            for row in self._rows_of[column]:
                self._unknowns[row] -= 1
                if self._unknowns[row] == 1:
                    waiting += self._unknown_columns(row)
        return learnt

    def gain(self, column: int) -> int:
        learnt = self.learn([column])
        for each in learnt:
            self._known[each] = False
            for row in self._rows_of[each]:
                self._unknowns[row] += 1
        return len(learnt)

    def _unknown_columns(self, row: int) -> Iterator[int]:
        return (column for column in self._columns_of[row] if not self._known[column])

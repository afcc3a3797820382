"""The stopping test of the folded core, which has checks of its own."""

from itertools import pairwise

from amaranth import Cat, Module, Mux, Signal, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from ldpcforge.hdl.blocks.expressions import named
from ldpcforge.hdl.gallager_b.folded.checks import any_set, row_parity
from ldpcforge.hdl.gallager_b.folded.links import Link, bits_of
from ldpcforge.hdl.gallager_b.folded.slots import SlotKeeper
from ldpcforge.hdl.gallager_b.folded.timetable import Timetable


class SyndromeStage(wiring.Component):
    """Tests each slot's decisions against all checks.

    It takes each column's `decisions` and each stage's `parities` at their own times. `aligned`
    has the decisions of all columns at the time `test`, in the orders in which they came. At the
    time of the verdict, `satisfied` says that they are a codeword, and `undisturbed` that no
    parity of the iteration was odd.
    """

    def __init__(self, plan: Timetable, slots: SlotKeeper) -> None:
        self._plan, lanes = plan, plan.lanes
        self._links: dict[tuple[int, int], Link] = {}
        for index, column in enumerate(plan.columns):
            order = column.visits[-1].order
            for wanted in dict.fromkeys([order, *(edge.shift for edge in column.edges)]):
                link = Link(slots, lanes, column.decided, plan.test, shift=wanted - order)
                self._links[index, wanted] = link
        # The news of an odd parity follows its slot from stage to stage, and on to the test's own.
        stops = [*(stage.parities for stage in plan.stages), plan.test + plan.test_clocks]
        self._relays = [
            Link(slots, 1, sent + plan.any_clocks, due + plan.any_clocks)
            for sent, due in pairwise(stops)
        ]
        self._first_word = slots.time.during(plan.verdict - plan.words)
        self.parities = [Signal(len(rows) * lanes, name="parities") for rows in plan.rows]
        super().__init__(
            {
                "decisions": In(lanes).array(len(plan.columns)),
                "aligned": Out(lanes * len(plan.columns)),
                "satisfied": Out(1),
                "undisturbed": Out(1),
            }
        )

    @property
    def memory_bits(self) -> int:
        return bits_of([*self._links.values(), *self._relays])

    def elaborate(self, platform: object) -> Module:
        m = Module()
        plan = self._plan
        words = {
            (column, order): link.carry(m, f"column_{column}_{order}", [self.decisions[column]])[0]
            for (column, order), link in self._links.items()
        }
        syndrome = [
            row_parity(m, [words[edge.column, edge.shift] for edge in row], plan.test_clocks)
            for rows in plan.rows
            for row in rows
        ]
        odd: Value = Cat()
        for stage, (parities, relay) in enumerate(zip(self.parities, self._relays, strict=True)):
            so_far = named(m, "odd", odd | any_set(m, [parities], plan.any_clocks))
            (odd,) = relay.carry(m, f"odd_{stage}", [so_far])
        own_orders = (
            words[index, each.visits[-1].order] for index, each in enumerate(plan.columns)
        )
        m.d.comb += [
            self.aligned.eq(Cat(own_orders)),
            self.satisfied.eq(self._never(m, any_set(m, syndrome, plan.any_clocks))),
            self.undisturbed.eq(self._never(m, odd)),
        ]
        return m

    def _never(self, m: Module, bit: Value) -> Signal:
        """After a slot's last word, whether `bit` was low for all of them."""
        never = Signal(reset_less=True)
        m.d.sync += never.eq(~bit & Mux(self._first_word, 1, never))
        return never

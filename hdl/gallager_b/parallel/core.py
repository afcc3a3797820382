"""The parallel core: a whole frame in a beat, and a layer or more in a clock."""

from amaranth import Module, Signal

from ldpcforge.design.ports import decoder_status
from ldpcforge.design.rules.gallager_b.rule import DecoderRule
from ldpcforge.hdl.gallager_b.parallel.fabric import Fabric
from ldpcforge.hdl.gallager_b.parallel.staging import LEVELS_PER_CLOCK, make_staging
from ldpcforge.hdl.gallager_b.parallel.thresholds import ThresholdRegisters
from ldpcforge.hdl.streams.beats import Core


class ParallelCore(Core):
    """A decoder with logic of its own for every node. It takes any code and any layers.

    The stopping test runs beside the first step of the next iteration, and the edge that hands a
    result on also loads the next frame. A frame therefore takes `clocks_per_iteration` for each
    iteration and one more, but at least 2. A register on each side holds one more frame, so
    `i.ready` and all of `o` come straight from flip-flops.
    """

    def __init__(self, rule: DecoderRule, *, levels_per_clock: int = LEVELS_PER_CLOCK) -> None:
        self._plan = make_staging(rule, levels_per_clock)
        self.rule = rule
        super().__init__(rule.code.n, decoder_status(rule.max_iterations))

    @property
    def clocks_per_iteration(self) -> int:
        return self._plan.steps

    @property
    def max_latency(self) -> int:
        # One clock each in the input register, in the last test and in the output register.
        return self.clocks_per_iteration * self.rule.max_iterations + 3

    @property
    def capacity(self) -> int:
        return 3

    @property
    def memory_bits(self) -> int:
        return 0

    def elaborate(self, platform: object) -> Module:
        m = Module()
        limit = self.rule.max_iterations
        busy = Signal()
        framing_error = Signal(reset_less=True)
        must_stop = Signal(reset_less=True)
        step = Signal(self._plan.steps, init=1, reset_less=True)
        iterations = Signal(range(limit + 1), reset_less=True)
        finished = Signal()
        load = Signal()

        registers = ThresholdRegisters(
            m, self.rule, iterations=iterations, step=step, load=load, run=~finished
        )
        timings = sorted({self._plan.steps_of(group) for group in self._plan.columns})
        thresholds = {steps: registers.for_slots(steps) for steps in sorted(timings, key=len)}
        m.submodules.graph = graph = Fabric(self.rule.code, self._plan, thresholds)

        waiting = Signal.like(self.i.payload, reset_less=True)
        is_waiting = Signal()
        m.d.comb += self.i.ready.eq(~is_waiting)
        with m.If(self.i.valid & self.i.ready):
            m.d.sync += [waiting.eq(self.i.payload), is_waiting.eq(1)]
        with m.Elif(load):
            m.d.sync += is_waiting.eq(0)

        m.d.comb += [
            finished.eq(busy & step[0] & (graph.satisfied | must_stop)),
            load.eq(~busy | (finished & ~self.o.valid)),
            graph.frame.eq(waiting.data),
            graph.load.eq(load),
            graph.run.eq(~finished),
            graph.step.eq(step if len(step) > 1 else 1),
        ]
        with m.If(load):
            m.d.sync += [
                busy.eq(is_waiting),
                framing_error.eq(waiting.framing_error),
                must_stop.eq(waiting.framing_error),
                step.eq(1),
                iterations.eq(0),
            ]
        with m.Elif(~finished):
            m.d.sync += step.eq(step.rotate_left(1))
            with m.If(step[-1]):
                m.d.sync += [iterations.eq(iterations + 1), must_stop.eq(iterations == limit - 1)]

        result = Signal.like(self.o.payload, reset_less=True)
        m.d.comb += self.o.payload.eq(result)
        with m.If(~self.o.valid):
            m.d.sync += [
                self.o.valid.eq(finished),
                result.data.eq(graph.decisions),
                result.last.eq(1),
                result.status.success.eq(graph.satisfied & ~framing_error),
                result.status.framing_error.eq(framing_error),
                result.status.iterations.eq(iterations),
            ]
        with m.Elif(self.o.ready):
            m.d.sync += self.o.valid.eq(0)
        return m

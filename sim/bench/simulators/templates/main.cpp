// Runs the harness in Verilator under cocotb. cocotb's own main goes through VPI for every clock
// edge; this one toggles the clock itself, and calls cocotb only when the harness asks for it.
#include <cstdlib>
#include <cstring>
#include <memory>

#include "Vtop.h"
#include "verilated.h"
#include "verilated_vpi.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

extern "C" void vlog_startup_routines_bootstrap();

static void run_callbacks(Vtop& top) {
    VerilatedVpi::callTimedCbs();
    do {
        VerilatedVpi::clearEvalNeeded();
        while (VerilatedVpi::callValueCbs()) {}
        VerilatedVpi::callCbs(cbReadWriteSynch);
        VerilatedVpi::doInertialPuts();
        if (VerilatedVpi::evalNeeded()) top.eval();
    } while (VerilatedVpi::evalNeeded());
    VerilatedVpi::callCbs(cbReadOnlySynch);
}

#if VM_TRACE
static uint64_t number_argument(VerilatedContext& context, const char* name) {
    const char* value = std::strchr(context.commandArgsPlusMatch(name), '=');
    return value ? std::strtoull(value + 1, nullptr, 10) : 0;
}
#endif

int main(int argc, char** argv) {
    VerilatedContext context;
    context.commandArgs(argc, argv);
    context.threads(1);
    context.fatalOnVpiError(false);
    context.traceEverOn(VM_TRACE);
    const std::unique_ptr<Vtop> top{new Vtop{&context, ""}};
#if VM_TRACE
    VerilatedVcdC waves;
    top->trace(&waves, 99);
    const uint64_t waves_from = number_argument(context, "waves_from=");
    const uint64_t waves_to = number_argument(context, "waves_to=");
    if (waves_to) waves.open("waves.vcd");
#endif
    top->clk = 0;
    top->eval();
    vlog_startup_routines_bootstrap();
    VerilatedVpi::callCbs(cbStartOfSimulation);
    run_callbacks(*top);

    while (!context.gotFinish()) {
#if VM_TRACE
        if (waves_to && context.time() >= waves_from) {
            waves.dump(context.time());
            waves.flush();  // Logic that never settles would lose the buffer.
            if (context.time() >= waves_to) break;
        }
#endif
        context.timeInc(5);
        top->clk = !top->clk;
        top->eval();
        if (top->wake) run_callbacks(*top);
    }
    top->final();
    VerilatedVpi::callCbs(cbEndOfSimulation);
    return 0;
}

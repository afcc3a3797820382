// The top of the simulation: the module under test between cocotbext-axi's source and sink.
//
// Python is a hundred times slower than the simulator, so all that happens on every clock is
// here: gaps, back-pressure, resets and the monitor. The source and the sink move whole words, of
// up to IN_GROUP and OUT_GROUP beats. Each has a clock of its own, which ticks once for each word,
// half a period after the word has moved.
`timescale 1ns / 1ns
/* verilator tracing_off */
module ldpcforge_harness
`ifdef VERILATOR
  (input wire clk, output wire wake);  // main.cpp drives the clock, and calls cocotb on `wake`.
`else
  ;
  reg clk = 0;
  wire wake;
  always #5 clk = !clk;
  reg [63:0] waves_from, waves_to;
  initial if ($value$plusargs("waves_from=%d", waves_from)
      && $value$plusargs("waves_to=%d", waves_to)) begin
    #(waves_from) $dumpfile("waves.vcd");
    $dumpvars(0, `LDPCFORGE_INSTANCE);
    while ($time < waves_to) #5 $dumpflush;  // Logic that never settles would lose the buffer.
    $finish;
  end
`endif
  localparam IN_WIDTH = `LDPCFORGE_IN_WIDTH, IN_GROUP = `LDPCFORGE_IN_GROUP;
  localparam OUT_WIDTH = `LDPCFORGE_OUT_WIDTH, OUT_GROUP = `LDPCFORGE_OUT_GROUP;
  localparam USER_WIDTH = `LDPCFORGE_USER_WIDTH;
  localparam NEVER = 0, AFTER_START = 1, AFTER_INPUT = 2, AFTER_OUTPUT = 3;

  /* verilator public_flat_rw_on */
  // One burst of traffic: the fields of `Traffic` in messages.py. A change of `burst` starts it.
  reg [31:0] burst = 0, frames = 0, seed = 0, patience = 0, long_wait = 0;
  reg [31:0] gap_chance = 0, stall_chance = 0, steadiness = 0, ready_after_valid = 0;
  reg [31:0] gap_beat = 0, gap_clocks = 0, stall_beat = 0, stall_clocks = 0;
  reg [31:0] reset_after = 0, reset_delay = 0, reset_clocks = 0, linger = 0;
  reg [IN_GROUP*IN_WIDTH-1:0] source_tdata = 0;
  reg [31:0] source_tuser = 0;  // The beats in this word.
  reg source_tvalid = 0, source_tlast = 0, sink_tready = 0;
  /* verilator public_off */

  /* verilator public_flat_rd_on */
  reg [OUT_GROUP*OUT_WIDTH-1:0] sink_tdata = 0;
  reg [USER_WIDTH-1:0] sink_tuser = 0;
  reg source_tready = 0, sink_tvalid = 0, sink_tlast = 0;
  wire source_clk, sink_clk, done_clk, alive_clk;
  /* verilator public_off */

  reg [31:0] started = 0, noise = 1, clocks = 0, beats_in = 0, beats_out = 0;
  reg [31:0] place_in = 0, place_out = 0;  // Within the word.
  reg [31:0] gap_left = 0, stall_left = 0, reset_wait = 0, reset_left = 0, linger_left = 0;
  reg running = 0, rst = 0, anchored = 0, offer = 0, accept = 0, gapping = 0, stalling = 0;
  reg source_tick = 0, sink_tick = 0, done_tick = 0, alive_tick = 0;
  wire start = burst != started;
  wire [31:0] frames_in, frames_out;
  wire [3:0] fault;

  // The ports. While tvalid is low, tdata and tlast carry garbage.
  wire [32*((IN_WIDTH+31)/32)-1:0] garbage = {((IN_WIDTH + 31) / 32){noise}};
  wire [IN_WIDTH-1:0] beat = source_tdata[place_in*IN_WIDTH+:IN_WIDTH];
  wire word_ends = place_in + 1 == source_tuser;
  wire s_axis_tvalid = running && offer && source_tvalid;
  wire [IN_WIDTH-1:0] s_axis_tdata = s_axis_tvalid ? beat : garbage[IN_WIDTH-1:0];
  wire s_axis_tlast = s_axis_tvalid ? source_tlast && word_ends : noise[31];
  wire m_axis_tready = accept && sink_tready;
  wire s_axis_tready, m_axis_tvalid, m_axis_tlast;
  wire [OUT_WIDTH-1:0] m_axis_tdata;
  wire [USER_WIDTH-1:0] m_axis_tuser;

  /* verilator tracing_on */
  `LDPCFORGE_TOP `LDPCFORGE_INSTANCE (
    .clk(clk), .rst(rst),
    .s_axis_tdata(s_axis_tdata), .s_axis_tvalid(s_axis_tvalid), .s_axis_tready(s_axis_tready),
    .s_axis_tlast(s_axis_tlast),
    .m_axis_tdata(m_axis_tdata), .m_axis_tvalid(m_axis_tvalid), .m_axis_tready(m_axis_tready),
    .m_axis_tlast(m_axis_tlast), .m_axis_tuser(m_axis_tuser));
  /* verilator tracing_off */

  ldpcforge_monitor monitor (
    .clk(clk), .rst(rst), .start(start), .patience(patience), .long_wait(long_wait),
    .s_valid(s_axis_tvalid), .s_ready(s_axis_tready), .s_last(s_axis_tlast),
    .m_valid(m_axis_tvalid), .m_ready(m_axis_tready), .m_last(m_axis_tlast),
    .m_data(m_axis_tdata), .m_user(m_axis_tuser),
    .frames_in(frames_in), .frames_out(frames_out), .fault(fault));

  // The monitor reports an X on the ports. It must not spread into the harness.
  wire showing = m_axis_tvalid === 1'b1;
  wire taken = s_axis_tvalid && s_axis_tready === 1'b1 && !rst;
  wire given = showing && m_axis_tready && running && !rst;
  wire word_full = place_out + 1 == OUT_GROUP || m_axis_tlast === 1'b1;
  wire gap_begins = taken && beats_in + 1 == gap_beat && gap_clocks != 0;
  wire stall_waits = stall_left != 0 && beats_out + (given ? 1 : 0) == stall_beat;
  wire anchor = anchored || reset_after == AFTER_START
      || reset_after == AFTER_INPUT && taken && s_axis_tlast
      || reset_after == AFTER_OUTPUT && showing;
  wire only_a_reset = frames == 0 && reset_after == AFTER_START;  // The way out of a fault.
  wire drained = frames_in == frames && frames_out == frames && reset_after == NEVER;

  function [31:0] xorshift(input [31:0] state);
    reg [31:0] x;
    begin
      x = state ^ state << 13;
      x = x ^ x >> 17;
      xorshift = x ^ x << 5;
    end
  endfunction

  always @(posedge clk) begin
    clocks <= clocks + 1;
    alive_tick <= clocks % `LDPCFORGE_ALIVE_CLOCKS == 0;
    noise <= xorshift(noise);
    source_tick <= start || taken && word_ends;
    source_tready <= taken;
    sink_tick <= start || given && word_full;
    done_tick <= 0;
    if (given) begin
      {sink_tvalid, sink_tlast} <= {1'b1, m_axis_tlast};
      sink_tuser <= m_axis_tuser;
      sink_tdata[place_out*OUT_WIDTH+:OUT_WIDTH] <= m_axis_tdata;
      place_out <= word_full ? 0 : place_out + 1;
      beats_out <= beats_out + 1;
    end
    if (taken) begin
      place_in <= word_ends ? 0 : place_in + 1;
      beats_in <= beats_in + 1;
    end

    if ((noise >> 16 & steadiness) == 0) begin
      gapping <= (noise & 255) < gap_chance;
      stalling <= (noise >> 8 & 255) < stall_chance;
    end
    if (gap_begins) gap_left <= gap_clocks - 1;
    else if (gap_left != 0) gap_left <= gap_left - 1;
    // A beat on offer stays until it is taken, as AXI4-Stream demands.
    if (!s_axis_tvalid || taken) offer <= !gapping && !gap_begins && gap_left == 0;
    if (stall_waits && showing) stall_left <= stall_left - 1;
    accept <= !stalling && !stall_waits && (ready_after_valid == 0 || showing && !given);

    if (start) begin
      started <= burst;
      running <= 1;
      noise <= seed | 1;
      {anchored, gapping, stalling, sink_tvalid} <= 0;
      {beats_in, beats_out, place_in, place_out, gap_left} <= 0;
      sink_tdata <= 0;  // A fault may have left X in it.
      offer <= 1;
      accept <= 0;
      stall_left <= stall_clocks;
      reset_wait <= reset_delay;
      reset_left <= reset_clocks;
      linger_left <= linger;
    end else if (rst) begin
      // The source shares the reset, so its tvalid falls only after the first edge.
      offer <= 0;
      reset_left <= reset_left - 1;
      if (reset_left == 1) {rst, running, done_tick} <= 3'b001;
    end else if (running) begin
      anchored <= anchor;
      if (anchor) reset_wait <= reset_wait - 1;
      if (drained) linger_left <= linger_left - 1;
      if (fault != 0 && !only_a_reset || drained && linger_left == 0) {running, done_tick} <= 2'b01;
      else if (anchor && reset_wait == 0) rst <= 1;
    end
  end

  assign source_clk = !clk && source_tick;
  assign sink_clk = !clk && sink_tick && fault == 0;
  assign done_clk = !clk && done_tick;
  assign alive_clk = !clk && alive_tick;
  assign wake = source_tick || sink_tick || done_tick || alive_tick;
endmodule
/* verilator tracing_on */

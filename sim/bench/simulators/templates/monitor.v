// Checks the rules of the two stream ports on every clock, and counts the events on them.
// The counts come from the ports alone, not from what the bench meant to send. `start` clears them.
`timescale 1ns / 1ns
module ldpcforge_monitor (
  input wire clk, rst, start,
  input wire [31:0] patience,   // Clocks without a beat that make a hang.
  input wire [31:0] long_wait,  // Clocks that make a gap or a stall a long one.
  input wire s_valid, s_ready, s_last, m_valid, m_ready, m_last,
  input wire [`LDPCFORGE_OUT_WIDTH-1:0] m_data,
  input wire [`LDPCFORGE_USER_WIDTH-1:0] m_user,
  output reg [31:0] frames_in = 0,
  output reg [31:0] frames_out = 0,
  output reg [3:0] fault  /* verilator public_flat_rd */ = 0
);
  localparam LAST_IN = `LDPCFORGE_IN_BEATS - 1, LAST_OUT = `LDPCFORGE_OUT_BEATS - 1;
  // `Fault` in messages.py.
  localparam HANDSHAKE_X = 1, PAYLOAD_X = 2, VALID_AFTER_RESET = 3, VALID_DROPPED = 4,
      PAYLOAD_CHANGED = 5, EXTRA_OUTPUT = 6, EARLY_LAST = 7, MISSING_LAST = 8, HANG = 9,
      USER_CHANGED = 10;

  /* verilator public_flat_rd_on */
  reg [31:0] fault_frame = 0, fault_beat = 0;
  reg [31:0] latencies = 0, worst_latency = 0, slowest_frame = 0;
  reg [63:0] total_latency = 0;
  // `EVENTS` in messages.py.
  reg [31:0] back_to_back = 0, input_gap = 0, input_blocked = 0, back_pressure = 0;
  reg [31:0] valid_before_ready = 0, long_gap = 0, long_stall = 0, backed_up = 0;
  reg [31:0] early_tlast = 0, late_tlast = 0;
  reg [31:0] reset_idle = 0, reset_receiving = 0, reset_decoding = 0, reset_sending = 0;
  /* verilator public_off */

  reg armed = 0;  // Nothing is promised before the first reset.
  reg was_reset = 0, was_held = 0, was_ready = 0, frame_ended = 0, timing = 0, begun = 0;
  reg [`LDPCFORGE_OUT_WIDTH-1:0] held_data = 0;
  reg [`LDPCFORGE_USER_WIDTH:0] held_status = 0;
  reg [`LDPCFORGE_USER_WIDTH-1:0] frame_user = 0;
  reg [31:0] beat_in = 0, beat_out = 0, quiet = 0, gap = 0, stall = 0, latency = 0;

  wire taken = s_valid && s_ready;
  wire given = m_valid && m_ready;
  wire held = m_valid && !m_ready;
  wire receiving = beat_in != 0;
  wire sending = m_valid || was_held || beat_out != 0;  // Reset may have lowered m_valid.
  wire owed = frames_in > frames_out;
  // A frame with a late tlast may come out while its surplus beats still go in.
  wire may_send = owed || frames_in == frames_out
      && (beat_in > LAST_IN || beat_in == LAST_IN && taken);

  task report(input [3:0] kind);
    begin
      fault <= kind;
      fault_frame <= frames_out;
      fault_beat <= beat_out;
      armed <= 0;
    end
  endtask

  always @(posedge clk) begin
    was_reset <= rst;
    was_held <= armed && held && !rst;
    was_ready <= m_ready;
    frame_ended <= armed && taken && s_last && !rst;

    if (armed) begin
      if (held) {held_status, held_data} <= {m_last, m_user, m_data};
      if (taken) beat_in <= s_last ? 0 : beat_in + 1;
      if (given) beat_out <= m_last ? 0 : beat_out + 1;
      if (given) frame_user <= m_user;
      if (taken && s_last) frames_in <= frames_in + 1;
      if (given && m_last) frames_out <= frames_out + 1;
      quiet <= taken || m_valid || !(owed || s_valid) ? 0 : quiet + 1;
      if (taken) begun <= 1;
      gap <= begun && !s_valid ? gap + 1 : 0;
      stall <= held ? stall + 1 : 0;

      latency <= latency + 1;
      if (taken && s_last && beat_in == LAST_IN && frames_in == frames_out && !sending) begin
        timing <= 1;
        latency <= 1;
      end else if (timing && m_valid) begin
        timing <= 0;
        latencies <= latencies + 1;
        total_latency <= total_latency + {32'd0, latency};
        if (latency > worst_latency) {worst_latency, slowest_frame} <= {latency, frames_out};
      end

      if (frame_ended && s_valid) back_to_back <= back_to_back + 1;
      if (s_valid && gap != 0) input_gap <= input_gap + 1;
      if (s_valid && gap >= long_wait) long_gap <= long_gap + 1;
      if (s_valid && !s_ready) input_blocked <= input_blocked + 1;
      if (stall == 1) back_pressure <= back_pressure + 1;
      if (stall == long_wait) long_stall <= long_stall + 1;
      if (stall >= long_wait && !held && s_valid && !s_ready) backed_up <= backed_up + 1;
      if (held && !was_held && !was_ready) valid_before_ready <= valid_before_ready + 1;
      if (taken && s_last && beat_in + 1 <= LAST_IN) early_tlast <= early_tlast + 1;
      if (taken && s_last && beat_in > LAST_IN) late_tlast <= late_tlast + 1;
      if (rst && !was_reset) begin
        if (receiving) reset_receiving <= reset_receiving + 1;
        if (sending) reset_sending <= reset_sending + 1;
        if (owed && !sending) reset_decoding <= reset_decoding + 1;
        if (!receiving && !sending && !owed) reset_idle <= reset_idle + 1;
      end

`ifndef VERILATOR
      if (^{s_ready, m_valid} === 1'bx) report(HANDSHAKE_X);
      else if (m_valid && ^{m_last, m_user, m_data} === 1'bx) report(PAYLOAD_X);
      else
`endif
      if (was_reset && m_valid) report(VALID_AFTER_RESET);
      else if (rst) ;  // A module may drop its outputs as soon as it sees the reset.
      else if (was_held && !m_valid) report(VALID_DROPPED);
      else if (was_held && {m_last, m_user, m_data} != {held_status, held_data})
        report(PAYLOAD_CHANGED);
      else if (m_valid && !may_send) report(EXTRA_OUTPUT);
      else if (m_valid && m_last && beat_out != LAST_OUT) report(EARLY_LAST);
      else if (m_valid && !m_last && beat_out == LAST_OUT) report(MISSING_LAST);
      else if (m_valid && beat_out != 0 && m_user != frame_user) report(USER_CHANGED);
      else if (quiet > patience) report(HANG);
    end

    if (rst) begin
      if (!was_reset) armed <= 1;
      timing <= 0;
      {beat_in, beat_out, frames_in, frames_out, quiet, gap, stall} <= 0;
    end
    if (start) begin
      if (!armed) fault <= 0;
      {begun, gap} <= 0;
      {frames_in, frames_out, latencies, worst_latency, total_latency} <= 0;
      {back_to_back, input_gap, input_blocked, back_pressure, valid_before_ready} <= 0;
      {long_gap, long_stall, backed_up, early_tlast, late_tlast} <= 0;
      {reset_idle, reset_receiving, reset_decoding, reset_sending} <= 0;
    end
  end
endmodule

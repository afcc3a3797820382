// Prints what a module does under long random traffic, in a form that ignores legal timing.
// It shares nothing with the bench under test: two modules behave alike if they print alike.
module judge;
  localparam WIDTH = `WIDTH, LENGTH = `LENGTH, LATENCY = `LATENCY;
  // A beat of the script: {starts a round, tlast, tdata}.
  reg [WIDTH+1:0] script[0:LENGTH];
  reg clk = 0, rst = 1, s_valid = 0, s_last = 0, m_ready = 0, waiting = 0, disturbing = 0;
  reg [WIDTH-1:0] s_data = 0;
  wire s_ready, m_valid, m_last;
  wire [`OUT_WIDTH-1:0] m_data;
  wire [`USER-1:0] m_user;
  reg [`USER+`OUT_WIDTH:0] waited;
  integer seed, round = 0, first = 0, next, left, owed, quiet, beats, since, gaps, stalls, pause;

  `TOP dut (
    .clk(clk), .rst(rst), .s_axis_tdata(s_data), .s_axis_tvalid(s_valid), .s_axis_tready(s_ready),
    .s_axis_tlast(s_last), .m_axis_tdata(m_data), .m_axis_tvalid(m_valid), .m_axis_tready(m_ready),
    .m_axis_tlast(m_last), .m_axis_tuser(m_user));

  task stop(input [8*12:1] why);
    begin
      $display("%0s", why);
      $finish(0);  // Without the 0, newer versions of Icarus print a line of their own.
    end
  endtask

  wire more = next == first || !script[next][WIDTH+1];
  reg taken;
  task clock;
    begin
      #1 taken = s_valid && s_ready;
      if (!rst && ^{s_ready, m_valid} === 1'bx) stop("unknown");
      if (!rst && waiting && (!m_valid || waited !== {m_user, m_last, m_data})) stop("unsteady");
      waiting = m_valid && !m_ready && !rst;
      waited = {m_user, m_last, m_data};
      quiet = taken || m_valid || pause > 0 ? 0 : quiet + 1;
      since = since == 0 || m_valid ? 0 : since + 1;
      if (since > LATENCY + 1) stop("slow");
      beats = taken ? beats + 1 : beats;
      if (taken && s_last) begin
        if (owed == 0 && beats == `BEATS && !m_valid) since = 2;
        owed = owed + 1;
        beats = 0;
      end
      if (m_valid && m_ready && !rst) begin
        owed = owed - m_last;
        if (!disturbing && m_user[`FRAMING]) $display("framing %b %b", m_user[0], m_last);
        else if (!disturbing) $display("%h %b %h", m_user, m_last, m_data);
      end
      #1 clk = 1;
      #1 clk = 0;
      if (taken || !s_valid) begin
        {s_last, s_data} = {$random(seed), $random(seed)};
        s_valid = more && ($random(seed) & 7) >= gaps;
        if (s_valid) {s_last, s_data} = script[next];
        if (s_valid) next = next + 1;
      end
      pause = pause - 1;
      m_ready = pause <= 0 && ($random(seed) & 7) >= stalls && (round % 5 != 3 || waiting);
    end
  endtask

  task reset;
    begin
      {rst, since} = {1'b1, 32'd0};
      clock;
      {rst, s_valid, owed, quiet, beats, since, pause} = 0;
      next = first;
    end
  endtask

  // Each round is sent twice: cut short by a reset, and then whole.
  initial begin
    $readmemh("script.hex", script);
    while (first < LENGTH) begin
      seed = round;
      gaps = round % 3 * 3;
      stalls = round / 3 % 3 * 3;
      left = {$random(seed)} % (LATENCY << round % 3);
      disturbing = 1;
      if (round == 0) reset;
      next = first;
      repeat (left) clock;
      reset;
      disturbing = 0;
      if (round % 8 == 2) pause = 1500;
      while (more || s_valid || owed > 0 || quiet < 20) begin
        clock;
        if (quiet > 4 * LATENCY + 100) stop("hang");
        if (owed < -1) stop("surplus");
      end
      first = next;
      round = round + 1;
    end
    stop("end");
  end
endmodule

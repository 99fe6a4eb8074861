// SPDX-License-Identifier: LGPL-2.1-or-later
//
// Drives a THS8135 with 75 % colour bars in 480p: YCbCr 4:2:2 on two buses, the
// BT.601 code range, and sync on Y. CLK is 27 MHz.

`timescale 1ns / 1fs
`default_nettype none

module sync_generator (
    input  wire       clk,
    output reg  [9:0] gy = 0,
    output reg  [9:0] rcr = 0,
    output reg        sync_n = 1,
    output wire       sync_t,
    output reg        blank_n = 0,
    output wire       m1,
    output wire       m2
);
  localparam SAMPLES = 858, LINES = 525;
  localparam LINE_SYNC = 63, BROAD_PULSE = 795;
  localparam FIRST_PIXEL = 122, WIDTH = 720;

  // Samples count from 0H, and lines from 1.
  reg [9:0] sample = 0;
  reg [9:0] line = 1;

  always @(posedge clk) begin
    sample <= sample == SAMPLES - 1 ? 0 : sample + 1;
    if (sample == SAMPLES - 1) line <= line == LINES ? 1 : line + 1;
  end

  wire [9:0] x = sample - FIRST_PIXEL;
  wire in_picture = x < WIDTH && line >= 43 && line <= 522;
  wire in_sync = sample < (line >= 7 && line <= 12 ? BROAD_PULSE : LINE_SYNC);

  reg [9:0] y, cb, cr;

  always @* begin
    case (x / (WIDTH / 8))
      0: {y, cb, cr} = {10'd940, 10'd512, 10'd512};  // white
      1: {y, cb, cr} = {10'd646, 10'd176, 10'd567};  // yellow
      2: {y, cb, cr} = {10'd525, 10'd625, 10'd176};  // cyan
      3: {y, cb, cr} = {10'd450, 10'd289, 10'd231};  // green
      4: {y, cb, cr} = {10'd335, 10'd735, 10'd793};  // magenta
      5: {y, cb, cr} = {10'd260, 10'd399, 10'd848};  // red
      6: {y, cb, cr} = {10'd139, 10'd848, 10'd457};  // blue
      default: {y, cb, cr} = {10'd64, 10'd512, 10'd512};
    endcase
  end

  always @(posedge clk) begin
    sync_n <= !in_sync;
    blank_n <= in_picture;
    gy <= y;
    rcr <= x[0] ? cr : cb;  // Cb comes first when BLANK rises
  end

  // High outside sync would select generic DAC mode.
  assign sync_t = 0;

  // The chip latches M1 and M2 just after each edge of SYNC, when this delayed
  // copy still has the old level (SLAS343 Table 10).
  reg [1:0] late_sync_n = 2'b11;
  always @(posedge clk) late_sync_n <= {late_sync_n[0], sync_n};

  assign m1 = !late_sync_n[1];  // M1_INT high: 4:2:2; BLNK_INT low: BT.601
  assign m2 = 0;  // M2_INT low: two buses; INS3_INT low: sync on Y only
endmodule

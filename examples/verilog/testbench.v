// SPDX-License-Identifier: LGPL-2.1-or-later
//
// Dumps two frames of the generator's outputs to 480p.vcd. Their names tell
// videodacfilesrc which pin each one drives.

`timescale 1ns / 1fs
`default_nettype none

module testbench;
  reg clk = 0;
  wire [9:0] gy, rcr;
  wire sync_n, sync_t, blank_n, m1, m2;

  sync_generator generator (.*);

  initial begin
    $dumpfile("480p.vcd");
    $dumpvars(1, testbench);
    repeat (2 * 2 * 858 * 525) #(500.0 / 27) clk = !clk;
    $finish;
  end
endmodule

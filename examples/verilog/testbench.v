// SPDX-License-Identifier: LGPL-2.1-or-later
//
// Writes the chip's pins at each rising edge of CLK to 480p.pins, in the format
// that videodacchip reads.

`default_nettype none

module testbench;
  localparam CLOCKS = 2 * 858 * 525;

  reg clk = 0;
  wire [9:0] gy, rcr;
  wire sync_n, sync_t, blank_n, m1, m2;
  integer file;

  sync_generator generator (.*);

  wire [9:0] bcb = 0;  // not used in 4:2:2
  wire [63:0] pins = {
    27'b0, m2, m1, blank_n, sync_t, sync_n, 2'b0, rcr, bcb, gy
  };

  initial begin
    file = $fopen("480p.pins", "wb");
    repeat (CLOCKS) begin
      #1 $fwrite(file, "%u", pins);  // %u is binary, low word first
      clk = 1;
      #1 clk = 0;
    end
    $fclose(file);
    $finish;
  end
endmodule

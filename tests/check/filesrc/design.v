// SPDX-License-Identifier: LGPL-2.1-or-later
//
// A small raster with one bug, chosen by BUG as in simulators.c. A system clock
// of 8 MHz is halved into the pixel clock.

`timescale 1ns / 1ps

module generator #(
    parameter BUG = 0
) (
    input  wire       clk,
    input  wire       reset,
    output reg        vga_hs,
    output reg        vga_vs,
    output reg  [2:0] vga_r,
    output reg  [2:0] vga_g,
    output reg  [1:0] vga_b
);
  localparam LAST_X = BUG == 1 ? 128 : 127;
  localparam HSYNC = BUG == 2 ? 100 : 102;
  localparam VSYNC = BUG == 3 ? 46 : 43;

  reg pixel_clk = 0;
  always @(posedge clk) pixel_clk <= !pixel_clk;

  reg [7:0] x, y;
  wire de = x < 96 && y < 40 || BUG == 4;

  always @(posedge pixel_clk) begin
    x <= reset || x == LAST_X ? 0 : x + 1;
    if (reset || x == LAST_X) y <= reset || y == 55 ? 0 : y + 1;
    vga_hs <= (x >= HSYNC && x < HSYNC + 12) ^ (BUG != 5);
    vga_vs <= !(y >= VSYNC && y < VSYNC + 2);
    {vga_r, vga_g, vga_b} <= de ? {x[2:0], y[2:0], 2'd3} : 0;
  end
endmodule

module testbench;
  parameter BUG = 0;

  reg clk = 0, reset = 1;
  always #62.5 clk = !clk;

  generator #(BUG) dut (.clk(clk), .reset(reset));

  initial begin
    $dumpfile("sim.vcd");
    $dumpvars;
    #1000 reset = 0;
    #7000000 $finish;
  end
endmodule

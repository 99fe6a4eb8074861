-- SPDX-License-Identifier: LGPL-2.1-or-later
--
-- The raster and the bugs of design.v, with its colours on one bus.

library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity testbench is
  generic (bug : natural := 0);
end entity;

architecture simulation of testbench is
  function if_bug (number, amount : integer) return integer is
  begin
    return amount * boolean'pos(bug = number);
  end function;

  signal clk              : std_logic := '0';
  signal o_hsync, o_vsync : std_logic;
  signal o_rgb            : std_logic_vector(7 downto 0);
  signal x, y             : natural   := 0;
begin
  clk <= not clk after 125 ns;

  process (clk)
  begin
    if rising_edge(clk) then
      x <= x + 1;
      if x = 127 + if_bug(1, 1) then
        x <= 0;
        y <= (y + 1) mod 56;
      end if;

      o_hsync <= '1';
      if (x + if_bug(2, 2) >= 102 and x + if_bug(2, 2) < 114) xor bug = 5 then
        o_hsync <= '0';
      end if;
      o_vsync <= '1';
      if y - if_bug(3, 3) = 43 or y - if_bug(3, 3) = 44 then
        o_vsync <= '0';
      end if;
      o_rgb <= x"00";
      if (x < 96 and y < 40) or bug = 4 then
        o_rgb <= std_logic_vector(to_unsigned(x mod 8 * 32 + y mod 8 * 4 + 3, 8));
      end if;
    end if;
  end process;
end architecture;

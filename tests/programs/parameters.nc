(Rows of slots by a subroutine, with every kind of loop and condition)
G21 G90 G64 F600
#<pitch> = [2 ** 3 + 14 MOD 4 * 2]
o<slot> sub
  G0 X#1 Y[#2 + ABS[-3] * SIN[30]]
  M3 S1
  o10 if [#3 EQ 0]
    G1 X[#1 + SQRT[25]]
  o10 elseif [#3 GT 1 AND #3 LE 2]
    G2 X[#1 + FUP[3.2]] R[ROUND[2.6]]
  o10 else
    G1 Y[#2 + ATAN[1]/[1] / 9]
  o10 endif
  M5
  #<_made> = [#<_made> + 1]
o<slot> endsub [#3]
#<_made> = 0
#5 = 0
o20 while [#5 LT 3]
  #6 = 0
  o30 do
    o<slot> call [#6 * #<pitch>] [#5 * #<pitch>] [#6]
    #6 = [#6 + 1]
    o40 if [#5 EQ 1 AND #<_value> EQ 1]
      o30 break
    o40 endif
  o30 while [#6 NE 4]
  #5 = [#5 + 1]
o20 endwhile
G10 L2 P0 X[#5221 + 60] Y#5222 R30
o50 repeat [2]
  o<slot> call [#<_made> * 8 - 80] [-FIX[-1.5]] [0]
o50 endrepeat
G10 L2 P0 X0 Y0 R0
M2

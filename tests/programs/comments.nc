(Größe 3) ; first (really)
G21 (metric) G90
G0 X5 (over) Y5 ; and up
M3 S1 ;on
G1 X 1 5 F 300
(between)Y15
X5 ; back (nearly
M5
M2

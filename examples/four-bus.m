function mpc = four_bus
% A synthetic ring of four buses in MATPOWER's format.
mpc.version = '2';
mpc.baseMVA = 100;

%   bus type Pd  Qd  Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
    1   3    0   0   0  0  1    1  0  230    1    1.1  0.9;
    2   1    90  30  0  0  1    1  0  230    1    1.1  0.9;
    3   2    20  5   0  0  1    1  0  230    1    1.1  0.9;
    4   1    110 35  0  0  1    1  0  230    1    1.1  0.9;
];

%   bus Pg  Qg Qmax Qmin Vg   mBase status Pmax Pmin
mpc.gen = [
    1   0   0  150  -150 1.02 100   1      250  20;
    3   100 0  80   -80  1.01 100   1      150  10;
];

%   from to r     x    b    rateA rateB rateC tap shift status angmin angmax
mpc.branch = [
    1    2  0.012 0.08 0.05 150   0     0     0   0     1      -360   360;
    2    3  0.020 0.11 0.06 150   0     0     0   0     1      -360   360;
    3    4  0.015 0.09 0.05 150   0     0     0   0     1      -360   360;
    4    1  0.010 0.07 0.04 150   0     0     0   0     1      -360   360;
];

%   model startup shutdown n c2   c1 c0
mpc.gencost = [
    2     0       0        3 0.02 21 150;
    2     0       0        3 0.05 24 100;
];

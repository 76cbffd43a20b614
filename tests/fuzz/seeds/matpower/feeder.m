function mpc = feeder
mpc.version = '2';
mpc.baseMVA = 10;
mpc.bus = [
  1 3 0 0 0 0 1 1 0 11 1 1.1 0.9;
  2 1 100 60 0 0 1 1 0 11 1 1.1 0.9; % kW
];
mpc.gen = [1 0 0 10 -10 1 100 1 10 0];
mpc.branch = [1 2 0.01 0.02 0 0 0 0 0 0 1 -360 360];
mpc.gencost = [2 0 0 3 0 20 0];
mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;

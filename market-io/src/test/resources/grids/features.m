function mpc = features
%FEATURES  A small case that uses every part of the format.
mpc.version = '2';
mpc.baseMVA = 50;

%  bus type Pd Qd Gs Bs area Vm Va baseKV zone Vmax Vmin
mpc.bus = [
	1	3	0	0	0	0	1	1	0	230	1	1.1	0.9;
	2	1	100	5	4	0	1	1	0	230	1	1.1	0.9;
	7	1	-10	0	0	0	2	1	0	230	1	1.1	0.9;
	9	4	55	0	0	0	2	1	0	230	1	1.1	0.9;
];

%  bus Pg Qg Qmax Qmin Vg mBase status Pmax Pmin
mpc.gen = [
	1	0	0	Inf	-Inf	1	100	1	300	0;
	2	0	0	0	0	1	100	1	300	5;
	2	0	0	0	0	1	100	0	300	0;
	2	0	0	0	0	1	100	1	0	-20;
	9	0	0	0	0	1	100	1	300	0;
];

%  from to r x b rateA rateB rateC tap shift status angmin angmax
mpc.branch = [
	1	2	0	0.05	0	40	0	0	0	0	1	-360	360;
	1	2	0	0.05	0	0	0	0	2	0	1	0	0;
	1	2	0	0.05	0	0	0	0	0	0	0	0	0;
	2	7	0	0.1	0	0	0	0	0	3	1	-30	30;
	2	9	0	0.1	0	0	0	0	0	0	1	0	0;
];

mpc.gencost = [
	2	9	9	3	0	10	100	0	0	0;
	1	0	0	3	5	200	10	350	20	750;
	2	0	0	1	999	0	0	0	0	0;
	2	0	0	2	45	0	0	0	0	0;
	2	0	0	2	1	0	0	0	0	0;
];

%  from to status Pf Pt Qf Qt Vf Vt Pmin Pmax QminF QmaxF QminT QmaxT loss0 loss1
mpc.dcline = [
	1	2	1	0	0	0	0	1	1	0	10	0	0	0	0	1	0.1;
];

mpc.bus_name = {'one; 100%'; 'it''s two'; 'seven ]'; 'nine'};

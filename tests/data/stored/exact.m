L = [
  2*sqrt(2), -sqrt(2)/2, -sqrt(2)/2;
  0, sqrt(6)/2, -sqrt(6)/2
];
y = [5*sqrt(2)/4; sqrt(6)/4];
names = {'a', 'b', 'c'};

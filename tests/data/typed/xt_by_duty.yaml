gas: {name: vent gas, SG: 0.909, Fk: 0.929}
service:
  - {name: min, P1: 5 bar a, P2: 1.1 bar a, T1: 74 C, flow: 600 Nm3/h, xT: 0.685}
  - {name: normal, P1: 3.2 bar a, P2: 1.3 bar a, T1: 74 C, flow: 1200.2 Nm3/h, xT: 0.470}
  - {name: max, P1: 3.2 bar a, P2: 1.3 bar a, T1: 74 C, flow: 4000 Nm3/h, xT: 0.967}
valve: {size: DN 80, rated Cv: 99.1}

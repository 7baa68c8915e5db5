gas: {name: LPG, molar_mass: 50, gamma: 1.13}
service: {P1: 40 barg, T1: 20 degC, P2: 7 barg, flow: 50000 Nm3/h}
valve: {xt: 0.7}

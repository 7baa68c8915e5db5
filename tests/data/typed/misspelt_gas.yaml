gas: {name: hydrogn, molar_mass: 17.4, gamma: 1.3}
service: {P1: 20 barg, T1: 20 degC, P2: 8 barg, flow: 2000 kg/h}
valve: {xt: 0.7}

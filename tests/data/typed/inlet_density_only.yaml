gas: {name: process vapour, k: 1.4}
service: {P1: 1.1 bar a, P2: 1.0 bar a, T1: 45 C, flow: 1600 Nm3/h, inlet density: 0.69 kg/m3}
valve: {xT: 0.52}

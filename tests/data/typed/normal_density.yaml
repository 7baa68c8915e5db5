gas: {name: process gas, normal density: 0.78 kg/Nm3, k: 1.3}
service: {P1: 2.6 bar a, P2: 1.3 bar a, T1: 61 C, flow: 362 Nm3/h}
valve: {xT: 0.7743, Kvs: 25}

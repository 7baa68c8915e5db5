tag: 20-UV-1001
name: K-101 anti-surge
gas:
  composition: {C1: 88.5, C2: 5.5, C3: 2.2, iC4: 0.4, nC4: 0.6, iC5: 0.15, nC5: 0.1, C6+: 0.05, N2: 1.0, CO2: 1.5}
service:
  - {name: min, P1: 62 barg, P2: 28 barg, T1: 45 degC, flow: 60000 kg/h}
  - {name: normal, P1: 75 barg, P2: 26 barg, T1: 50 degC, flow: 145000 kg/h}
  - {name: max, P1: 82 barg, P2: 25 barg, T1: 55 degC, flow: 210000 kg/h}
pipe: {size: 12 in, schedule: 80}
valve: {size: 12 in, class: 600}
limits: {noise: 85 dB(A)}

gas: {name: steam, Z: 0.96}
service: {P1: 41 bara, P2: 33 bara, temperature: 410 °C, flow: 125000 kg/h}
valve: {xT: 0.7}

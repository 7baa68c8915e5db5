gas: {MW: 39.95, gamma: 1.67, Z: 1.0, viscosity: 5.625e-5 Pa s}
service: {P1: 280 kPa, P2: 130 kPa, T1: 320 K, flow: 0.46 Nm3/h}
valve: {xT: 0.8, fl: 0.98, fd: 0.07, outlet_diameter: 15 mm}
pipe: {inner_diameter: 15 mm}

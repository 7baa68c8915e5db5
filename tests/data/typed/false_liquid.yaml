gas: {composition: {methane: 98, n-heptane: 1, water: 1}}
service: {inlet_pressure: 1.8 bara, inlet_temperature: 23.1 degC, outlet_pressure: 1.5 bara, flow: 5000 kg/h}
valve: {xt: 0.7}

gas: {composition: {methane: 99.7, normal butane: 0.1, hexanes plus: 0.1, C7: 0.1}}
service: {inlet_pressure: 20 barg, inlet_temperature: 50 degC, outlet_pressure: 10 barg, flow: 10000 Nm3/h}
valve: {xt: 0.7}

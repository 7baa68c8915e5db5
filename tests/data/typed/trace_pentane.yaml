gas: {composition: {methane: 99.99, n-pentane: 0.01}}
service: {inlet_pressure: 50 barg, inlet_temperature: 15 degC, outlet_pressure: 19 barg, flow: 10000 Nm3/h}
valve: {xt: 0.7}

gas: {name: steam}
service: {inlet_pressure: 250 psig, inlet_temperature: 406 degF, outlet_pressure: 50 psig, flow: 10000 lb/h}
valve: {xt: 0.7}

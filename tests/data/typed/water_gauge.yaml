gas: {name: nitrogen}
service: {inlet_pressure: 2000 mmWG, inlet_temperature: 30 degC, outlet_pressure: 300 mmWG, flow: 500 Nm3/h}
valve: {xt: 0.7}

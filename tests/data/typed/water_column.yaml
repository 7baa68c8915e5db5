gas: {name: methane}
service: {inlet_pressure: 2 psig, inlet_temperature: 60 degF, outlet_pressure: 7 in wc, flow: 20000 scfh}
valve: {xt: 0.7, cv: 35}

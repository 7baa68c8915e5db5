gas: {composition: {CO2: 94.84, N2: 2, O2: 3, H2O: 0.15, SO2: 0.01}}
service: {inlet_pressure: 35 bara, inlet_temperature: 60 degC, outlet_pressure: 20 bara, flow: 50 t/h}
valve: {xt: 0.7}

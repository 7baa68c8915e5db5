gas: {composition: {methane: 90, ethane: 10}}
service: {inlet_pressure: 1.9 bara, inlet_temperature: 25 degC, flow: 28500 kg/h}
valve: {xt: 0.7, cv: 1571}

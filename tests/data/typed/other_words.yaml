gas: {name: steam}
service:
  - {name: a, upstream_pressure: 10 bara, downstream_pressure: 8 bara, inlet_temperature: 250 degC, flow: 3600 kg/h}
  - {name: b, inlet_pressure: 10 bara, pressure_drop: 2 bar, inlet_temperature: 250 degC, flow: 3600 kg/h}
  - {name: c, inlet_pressure: 9 barg, outlet_pressure: 7 barg, atmospheric_pressure: 0.83 bara, inlet_temperature: 250 degC, flow: 3600 kg/h}
valve: {xt: 0.7}

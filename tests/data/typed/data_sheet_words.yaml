gas: {specific_gravity: 0.60, k: 1.31}
service: {inlet_pressure: 200 psig, inlet_temperature: 60 degF, outlet_pressure: 50 psig, flow: 6000 MSCFH}
valve: {xt: 0.137, outlet_diameter: NPS 8}
pipe: {inner_diameter: DN 200, wall: sch 40}

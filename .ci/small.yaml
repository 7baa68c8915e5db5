# A valve that CFD designs in half a minute.
gas: {name: nitrogen}
service: {inlet_pressure: 6 bar, inlet_temperature: 300 K, outlet_pressure: 4.5 bar, flow: 3 kg/s}
trim: {last_bore: 8 mm}
cfd: {mesh: coarse}

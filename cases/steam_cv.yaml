# A 4 in valve in a 6 in steam line. The Fisher Control Valve Sourcebook, Oil & Gas (2013), finds Cv 176.
# Run it with: trimsizer cv FILE
name: Steam valve between reducers
gas: {molar_mass: 18.015 kg/kmol, gamma: 1.28}
service:
  inlet_pressure: 500 psig
  inlet_temperature: 500 degF
  inlet_density: 1.0434 lb/ft3
  outlet_pressure: 250 psig
  flow: 125000 lb/h
valve: {cv: 236, xt: 0.688, outlet_diameter: 4 in}
pipe: {inner_diameter: 6 in}

# A globe valve in regime I: example 1 of IEC 60534-8-3, Annex A, printed as 92 dBA.
# Run it with: trimsizer noise FILE
name: IEC 60534-8-3, example 1
gas: {molar_mass: 19.8 kg/kmol, gamma: 1.22}
service:
  inlet_pressure: 10 bar
  inlet_temperature: 450 K
  inlet_density: 5.3 kg/m3
  outlet_pressure: 7.2 bar
  flow: 2.22 kg/s
valve: {cv: 90, fl: 0.8049, fd: 0.296, outlet_diameter: 100 mm}
pipe: {inner_diameter: 203.1 mm, wall: 8 mm}
noise: {a_eta: -3.8, strouhal: 0.2}

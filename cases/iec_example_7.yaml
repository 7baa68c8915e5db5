# A trim of many paths and stages: example 7 of IEC 60534-8-3, Annex A, printed as 89 dBA.
# Run it with: trimsizer noise FILE
name: IEC 60534-8-3, example 7
gas: {molar_mass: 19 kg/kmol, gamma: 1.31}
service:
  inlet_pressure: 70 bar
  inlet_temperature: 290 K
  inlet_density: 55.3 kg/m3
  outlet_pressure: 14 bar
  flow: 23.1 kg/s
valve:
  cv: 81.5
  outlet_diameter: 200 mm
  last_stage: {area: 6440 mm2, passages: 432, hydraulic_diameter: 2.5 mm, fl: 0.98}
pipe: {inner_diameter: 200 mm, wall: 8 mm}
noise: {a_eta: -4.8, strouhal: 0.1}

# The six-stage trim of Marinović (2021), for which Fluent gave 0.089 kg/s per cell and Mach 0.864.
# As a whole valve its row at the seat chokes, so it does not pass.
# Run it with: trimsizer rate FILE
name: Published six-stage trim
gas:
  molar_mass: 11.7 kg/kmol
  cp: 2600 J/kg/K
  viscosity: 1.6e-5 Pa s
service:
  inlet_pressure: 32 bar
  inlet_temperature: 70 degC
  outlet_pressure: 3 bar
trim:
  direction: inward
  bores: [4 mm, 4.5 mm, 6 mm, 7 mm, 9 mm, 10 mm]
  cells_around: 113
  rows: 19
  wall: 5 mm
  gap: 5 mm
  fillet_ratio: 0.15
cfd: {baffles: false}  # the thesis has none
valve:
  style: axial
  outlet_diameter: 520 mm
pipe:
  inner_diameter: 680 mm
  wall: 15.5 mm

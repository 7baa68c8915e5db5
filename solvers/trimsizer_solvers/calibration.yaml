# Constants of trimsizer's 1-D model. To use them, name this file in a case as `calibration: FILE`.
format: 1
source: 'published measurements of single holes, and 276 solved cells, 69 of them left out of the fit'
flow_error: 4.6 %
mach_error: 0.069
coefficients:
  discharge: 1                # Factor on every hole's discharge coefficient
  contraction: 1              # Factor on a hole's 1/Cd − 1
  rounding: 1.046             # Effective inlet radius over the drawn radius
  short_hole: 1.3             # Extra contraction of a jet that does not reattach to the hole's wall
  compressibility: 0.48       # Fraction of a free jet's widening with Mach number that a reattached jet shows
  cross_flow: 0.948           # Cd of a hole between two gaps, over that of a hole fed from still gas
  last_cross_flow: 0.985      # The same for the last stage, whose jets discharge freely
  recovery: 1.156             # Fraction of a jet's velocity head recovered in the gap, per unit of porosity
  carry_over: 0.2             # Fraction of its velocity head that a jet in line with the next holes carries over
  catchment: 1.74             # How far beyond its edge a hole captures a jet, in inlet radii
  fading: 1.363               # Decay exponent: the power of T/T0 by which recovery and carry_over fall with speed
  impact_loss: 0.151          # Fraction of its velocity head that a jet loses on a sleeve one hole diameter away
  turning_loss: 0.797         # Velocity heads lost by the flow that turns sideways from under a jet
  momentum: 0.993             # Momentum of the last jets over that of uniform jets, when fed from a gap
  slant: 0.014                # Fraction of that momentum lost by the shortest holes, which do not turn the cross-flow
  skew: 0.084                 # Excess of the mean Mach number over that of uniform flow, in a hole one diameter long
  early_choking: 0.608        # How far below Mach 1 a hole fed from a gap chokes, per unit of porosity
  open_bubble: 0.416          # Fraction by which early_choking falls if the hole ends before the flow reattaches
  late_choking: 0.037         # How far the last jet exceeds Mach 1 before the hole as a whole chokes
  overrun: 1.202              # Supersonic expansion: how far the Mach numbers in a hole rise after it chokes
  reattachment: 0             # Exponent relating the separation bubble's length to its height
  gap_reattachment: 1.373     # Increase in that exponent for turbulent gas from a gap
  choked_contraction: 0.523   # Fraction of 1/Cd − 1 that a free jet keeps between choking and discharge to a vacuum
  chamfer: 0.46               # Equivalent inlet radius of a 45° chamfer, over the chamfer's depth
  bore_friction: 0.024        # Friction factor of a rounded hole, for its length beyond two diameters
  overrun_fading: 0.267       # Decay rate of the supersonic expansion, per diameter of hole length after the first
  sparse_relief: 2.288        # Exponent by which impact loss falls when a stage has fewer holes than the last
ranges:
  stages: [1, 8]
  bore_ratio: [0.556, 1]
  hole_length: [0.4, 7.52]
  gap: [0.369, 8.66]
  rounding: [0, 0.2]
  curvature: [0, 0.29]
  pitch: [1.44, 4.49]
  row_pitch: [1.25, 2.05]
  thinning: [1, 4]
  gamma: [1.13, 1.66]
  reynolds: [9780, 3.33e+07]
  pressure_ratio: [1.08, 17.8]
layouts: [inward, outward, planar]
choking_error: 0.113
jet_persistence: 0.458
measurement_error: 5.7 %
sharp_measurement_error: 16.4 %
body:
  source: '65 solved sectors, 13 of them left out of the fit'
  flow_error: 4.3 %
  mach_error: 0.062
  outlet_error: 10.4 %
  collector_error: 0.334
  cross_flow_error: 0.155
  sparse_error: 0.104
  inward:
    feed_loss: 2.181            # Velocity heads of the feed that a row loses to the cross-flow past it
    feed_contraction: 0.298     # Gain in the first jets' speed, per cube of the ratio of feed speed to jet speed
    momentum: 1                 # Momentum along the collector, over that of uniform flow
    deflection: 0.5             # Factor on the speed of the merged jets that turn along the collector's wall
    deflection_power: 0.5       # Exponent of the collected fraction of the flow in that momentum
    radial_recovery: -0.199     # Fraction of the merged jets' ρV² that is recovered as they turn
    jet_recovery: 1             # Fraction of a cell's pressure recovery that the last jets achieve with many rows
    edge_rows: 0                # Number of open rows at which that recovery halves, as the end rows are not enclosed
    contraction: 1.216          # Axial speed of the jet that leaves the collector, over the mean velocity
    radial_speed: 1.294         # Fraction of the merged jets' speed that remains in that jet
    jet_gain: 1                 # That jet's peak speed downstream, over its speed on leaving the collector
    narrowing: 1                # Exponent of the outlet-to-collector diameter ratio, by which a narrow outlet evens out that jet
    jet_length: 4.446           # Distance in which that jet slows to half speed, in equivalent collector diameters
    jet_loss: 2.21              # Excess velocity heads that the jet loses when it spreads into a much wider duct
    jet_loss_power: 0           # Exponent by which that loss falls with the open rows, from its value at five rows
    widening_loss: 0.988        # Loss of uniform flow in a conical expansion, over that in a sudden expansion
    gap_discharge: 0.625        # Discharge coefficient for flow along a gap that has no baffles
    end_row_gain: 0.018         # Gain in an end row's speeds, per unit of the ratio of feed speed to jet speed
  outward:
    feed_loss: 2.181            # Velocity heads of the feed that a row loses to the cross-flow past it
    feed_contraction: 0.298     # Gain in the first jets' speed, per cube of the ratio of feed speed to jet speed
    momentum: 1                 # Momentum along the collector, over that of uniform flow
    deflection: 0.841           # Factor on the speed of the merged jets that turn along the collector's wall
    deflection_power: 0.5       # Exponent of the collected fraction of the flow in that momentum
    radial_recovery: -0.985     # Fraction of the merged jets' ρV² that is recovered as they turn
    jet_recovery: 1             # Fraction of a cell's pressure recovery that the last jets achieve with many rows
    edge_rows: 0.56             # Number of open rows at which that recovery halves, as the end rows are not enclosed
    contraction: 1.216          # Axial speed of the jet that leaves the collector, over the mean velocity
    radial_speed: 1.294         # Fraction of the merged jets' speed that remains in that jet
    jet_gain: 0.811             # That jet's peak speed downstream, over its speed on leaving the collector
    narrowing: 1                # Exponent of the outlet-to-collector diameter ratio, by which a narrow outlet evens out that jet
    jet_length: 2.741           # Distance in which that jet slows to half speed, in equivalent collector diameters
    jet_loss: 0                 # Excess velocity heads that the jet loses when it spreads into a much wider duct
    jet_loss_power: 0           # Exponent by which that loss falls with the open rows, from its value at five rows
    widening_loss: 0.988        # Loss of uniform flow in a conical expansion, over that in a sudden expansion
    gap_discharge: 0.22         # Discharge coefficient for flow along a gap that has no baffles
    end_row_gain: 0.059         # Gain in an end row's speeds, per unit of the ratio of feed speed to jet speed

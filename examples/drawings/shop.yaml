# A synthetic shop for the synthetic drawings beside it.
startTime: 2027-01-04 06:00

sheetTypes: [3000 x 1500]
nesting: {mode: shapes, gapMm: 5, marginMm: 10, rotationStepDeg: 90}

cuttingSpeeds:
  - {material: S355, thicknessMm: 4, speed: 3.5 m/min, pierceDuration: 0.6 s}

workCenters:
  - {id: laser, mode: sheet, setupDuration: 4 min, machines: [laser-1]}
  - {id: bending, machines: [brake-1]}
  - {id: welding, machines: [welder-1]}

import:
  timeZone: Europe/Amsterdam

# A synthetic shop for the tables beside it. `sheetshop init` writes one with every setting explained.
startTime: 2027-01-04 06:00

sheetTypes:
  - {id: 3000x1500, lengthMm: 3000, widthMm: 1500}

nesting: {mode: rectangles, gapMm: 5, marginMm: 10}

workCenters:
  - id: laser
    mode: sheet
    setupDuration: 4 min
    machines:
      - {id: laser-1, calendarId: days}
  - id: bending
    setupDuration: 1 min
    defaultChangeoverDuration: 6 min
    machines:
      - {id: brake-1, calendarId: days}
      - {id: brake-2, calendarId: days}
  - id: welding
    machines:
      - {id: welder-1, calendarId: days}

calendars:
  - id: days
    timeZone: Europe/Amsterdam
    shifts:
      - days: [Mon, Tue, Wed, Thu, Fri]
        start: 06:00
        end: 14:30

import:
  workCenters:
    Fibre laser 4 kW: laser
    Press brake: bending

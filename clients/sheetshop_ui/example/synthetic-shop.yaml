# A synthetic shop, for the page's example. Its jobs in synthetic-jobs.csv are synthetic too.
startTime: 2027-01-04T05:00:00Z
sheetTypes:
  - {id: 3000x1500, lengthMm: 3000, widthMm: 1500}
nesting: {mode: NESTING_MODE_RECTANGLES, gapMm: 8, marginMm: 10}
calendars:
  - id: early
    timeZone: Europe/Amsterdam
    shifts:
      - {days: [MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY], start: "06:00", end: "14:30"}
  - id: days
    timeZone: Europe/Amsterdam
    shifts:
      - {days: [MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY], start: "07:00", end: "11:30"}
      - {days: [MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY], start: "12:00", end: "14:30"}
workCenters:
  - id: laser
    mode: WORK_CENTER_MODE_SHEET
    setupDuration: 240s
    machines: [{id: Laser, calendarId: early}]
  - id: picking
    mode: WORK_CENTER_MODE_SHEET
    setupDuration: 90s
    machines: [{id: Picking, calendarId: early}]
  - id: milling
    machines: [{id: Mill, calendarId: days}]
  - id: tapping
    machines: [{id: Tapping, calendarId: early}]
  - id: bending
    setupDuration: 60s
    defaultChangeoverDuration: 420s
    machines: [{id: Press brake 1, calendarId: early}, {id: Press brake 2, calendarId: days}]
  - id: logistics
    machines: [{id: Logistics, calendarId: early}]

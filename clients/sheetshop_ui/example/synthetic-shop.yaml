# A synthetic shop, for the page's example. Its jobs in synthetic-jobs.csv are synthetic too.
startTime: 2027-01-04T05:00:00Z
sheetTypes:
  - {id: 3000x1500, lengthMm: 3000, widthMm: 1500}
nesting: {mode: NESTING_MODE_RECTANGLES, gapMm: 8, marginMm: 10}
calendars:
  - id: two shifts
    timeZone: Europe/Amsterdam
    shifts:
      - {days: [MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY], start: "06:00", end: "13:45"}
      - {days: [MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY], start: "14:00", end: "22:00"}
  - id: days
    timeZone: Europe/Amsterdam
    shifts:
      - {days: [MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY], start: "06:00", end: "12:00"}
      - {days: [MONDAY, TUESDAY, WEDNESDAY, THURSDAY, FRIDAY], start: "12:30", end: "19:00"}
workCenters:
  - id: laser
    mode: WORK_CENTER_MODE_SHEET
    setupDuration: 240s
    machines: [{id: Laser, calendarId: two shifts}]
  - id: picking
    mode: WORK_CENTER_MODE_SHEET
    setupDuration: 90s
    machines: [{id: Picking, calendarId: two shifts}]
  - id: milling
    machines: [{id: Mill, calendarId: days}]
  - id: tapping
    machines: [{id: Tapping, calendarId: two shifts}]
  - id: bending
    setupDuration: 60s
    defaultChangeoverDuration: 420s
    machines: [{id: Press brake 1, calendarId: two shifts}, {id: Press brake 2, calendarId: days}]
  - id: logistics
    machines: [{id: Logistics, calendarId: two shifts}]

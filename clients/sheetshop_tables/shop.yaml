# Your shop: its sheets, machines and working hours. The values here are a synthetic example; put in your own.
#
#   sheetshop validate jobs.xlsx --shop shop.yaml
#   sheetshop solve jobs.xlsx --shop shop.yaml
#
# Indent with spaces. A line that starts with # is a remark; remove the # to use the setting.

# Nothing starts before this. Left out, the plan starts now.
# startTime: 2027-01-04 06:00

# The sheets that you cut. One without a material or a thickness serves any, and one without a stock never runs out.
sheetTypes:
  - id: 3000x1500
    lengthMm: 3000
    widthMm: 1500
  # - id: remnant-17
  #   lengthMm: 1200
  #   widthMm: 800
  #   material: 1.4301
  #   thicknessMm: 2
  #   stock: 1
  #   price: 0  # of one sheet, in place of its weight's; this one is paid for
  # - id: 2500x1250-S355-4
  #   size: 2500 x 1250 x 4
  #   material: S355
  #   stock: 3
  #   deliveries: [20 on 2027-01-06 10:00]  # no sheet is cut before it is there

# With `rectangles`, every part gets a place on its sheet. With `area`, only the areas must add up. With `shapes`,
# the parts are nested by the outlines of their drawings, which the job table names in a column called Drawing.
nesting:
  mode: rectangles
  gapMm: 5  # between parts
  marginMm: 10  # to the sheet's edge
  # rotationStepDeg: 15  # with shapes: the angles that a part may take; 90 if left out, or write any
  # guillotine: no  # or yes, with rectangles: every cut runs from edge to edge, for shears and saws

# For a job whose table gives no cutting time: it is worked out from the length of the cuts and the pierces.
cuttingSpeeds:
  # - {material: S355, thicknessMm: 4, speed: 3.5 m/min, pierceDuration: 0.6 s}

# The steps of a route. The job table has a column of times for each, named after it: Laser (min).
workCenters:
  - id: laser
    mode: sheet  # works on a whole sheet at a time; such work comes first in a route
    setupDuration: 4 min  # for every task; write s, min or h
    # needs: [operator (setup only)]  # it runs on alone once it is loaded
    machines:
      - id: laser-1
        calendarId: weekdays
        # costPerHour: 90

  - id: bending
    mode: job  # works on one job at a time
    setupDuration: 1 min
    defaultChangeoverDuration: 6 min  # when a job's setup class differs from the last one's
    changeovers:  # the exceptions to that
      - {fromClass: V12, toClass: V24, duration: 8 min}
    machines:
      - {id: brake-1, calendarId: weekdays}
      - id: brake-2
        calendarId: weekdays
        # closures:  # a breakdown or a service of this machine alone
        #   - {startTime: 2027-01-05 08:30, endTime: 12:30}

  - id: welding
    mode: job
    # needs: [welder]  # from a task's start to its end
    machines:
      - {id: welder-1, calendarId: weekdays}

  # - id: galvanising
  #   mode: outside  # its time in the job table is a lead time, and a supplier takes any number of jobs at once
  #   suppliers: [{id: zinc-works, calendarId: weekdays}]

# People, crews and tools. A task goes on only while those that it needs are there.
resources:
  # - {id: early-crew, skills: [operator], count: 2, calendarId: weekdays}
  # - {id: tig-welder, skills: [welder, operator], calendarId: weekdays, absences: [2027-01-07 to 2027-01-08]}
  # - {id: die-V24}  # a job asks for it in a column such as Bending needs

# With prices, every plan has a cost. Machines have a costPerHour.
# currency: EUR
materials:
  # - {id: S355, pricePerKg: 1.10}
  # - {id: AlMg3, pricePerKg: 4.20, densityKgM3: 2660}

# Working hours. A machine without a calendar always works.
calendars:
  - id: weekdays
    timeZone: UTC  # put in yours, such as Europe/Amsterdam or America/Chicago; the table's dates are read in it too
    shifts:
      - {days: [Mon, Tue, Wed, Thu, Fri], start: "08:00", end: "16:30"}
    # closures:
    #   - {startTime: 2027-12-24, endTime: 2027-12-26}  # both days included
    # openings:  # overtime
    #   - {startTime: 2027-01-09 08:00, endTime: 13:00}

# How to read the job table. Usual headers, separators and dates need nothing here.
import:
  units: {length: mm, duration: min}  # where neither the header nor the cell names one
  skipStatuses: [Cancelled, Closed, Completed, Done]  # if the table has a Status column
  # doneStatuses: [Booked]  # your ERP's words for a finished operation, beside Done, Completed and the like
  # timesIncludeSetup: no  # or yes; Odoo's Expected Duration is taken to include it
  # dateOrder: day-first  # or month-first, if no date shows how to read 03/04/2027
  # decimalMark: comma  # or point, if no number shows how to read 1,250
  # timeZone: Europe/Amsterdam  # if it is not the calendars' own
  # encoding: cp1250  # for a CSV file that is not Unicode, if its code page is guessed wrongly
  # sheet: Orders  # if several sheets of the workbook could hold the jobs
  # layers: {SLITS: cut, LOGO: ignore}  # of the drawings, where a layer's name does not say
  # columns:  # your header, and the known one that it means
  #   Promised: Due
  #   Press brake: Bending (min)
  #   Weight: keep  # only as a label
  #   Price: ignore
  # workCenters:  # your ERP's name, and the work centre or machine that it means
  #   Fibre laser 4 kW: laser

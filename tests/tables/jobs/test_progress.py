"""Done quantities, statuses and scrap."""

import pytest

from tests.tables.files import SHOP

WIDE = "Order,Qty,Bending (min),Welding (min),Bending (min)"
LONG = "Order,Qty,Work centre,Time (min)"


def done(importer, *arguments):
    return {job["id"]: [one.get("doneQuantity") for one in job["operations"]] for job in importer.jobs(*arguments)}


def test_without_a_column_for_it_nothing_is_reported(importer):
    assert done(importer, f"{WIDE},Status,Scrap\nA,4,1,1,,In Process,1") == {"A": [None, None]}


@pytest.mark.parametrize(
    ("headers", "cells", "counts"),
    [
        ("Welding done", "", [0, 0, 0]),
        ("Welding done", "3", [3, 3, 0]),
        ("Welding done", "x", [10, 10, 0]),
        ("Welding done", "2027-01-03", [10, 10, 0]),
        ("Welding done (%)", "55", [5, 5, 0]),
        ("Welding status", "Finished", [10, 10, 0]),
        ("Bending done,Welding done,Bending done", "10,4,1", [10, 4, 1]),
        ("Bending done,Welding done,Bending done", "12,,", [10, 0, 0]),
        ("Bending done,Welding done,Bending done,Welding scrap", "10,4,0,2", [8, 4, 0]),
        ("Bending done,Welding done,Bending done,Welding scrap", "12,4,0,2", [10, 4, 0]),
        ("Bending done,Welding done,Bending done,Scrap", "10,4,3,2", [8, 3, 3]),
        ("Produced,Welding done", "2,5", [5, 5, 2]),
        ("Done", "6", [6, 6, 6]),
        ("Open qty", "4", [6, 6, 6]),
        ("Done,Scrap %", "6,3", [6, 6, 6]),
    ],
)
def test_a_row_for_each_job(importer, headers, cells, counts):
    assert done(importer, f"{WIDE},{headers}\nA,10,1,1,1,{cells}") == {"A": counts}


def test_a_partly_finished_order_is_never_dropped(importer):
    table = f"""{LONG},Status
A,2,Bending,1,Completed
A,2,Welding,1,
B,2,Bending,1,Completed
B,2,Welding,1,Completed
C,2,Bending,1,Open
C,2,Welding,1,Cancelled
D,2,Bending,1,Booked"""
    assert done(importer, table, "skipStatuses: Completed") == {"A": [2, 0], "C": [0], "D": [0]}
    assert done(importer, table, "doneStatuses: Booked") == {"A": [2, 0], "B": [2, 2], "C": [0], "D": [2]}
    assert 'the status "Booked" is taken as not finished' in importer.notes(table)


def test_a_status_that_never_changes_along_a_route_is_the_orders(importer):
    table = f"{LONG},Status\nA,2,Bending,1,In Process\nA,2,Welding,1,In Process\nB,2,Bending,1,Done\n,,Welding,1,"
    assert done(importer, table, "skipStatuses: Done") == {"A": [None, None]}
    assert done(importer, table, "columns: {Status: Operation status}") == {"A": [0, 0], "B": [2, 0]}


def test_erpnext(importer):
    table = """\
ID,Status,Qty To Manufacture,Manufactured Qty,Workstation (Operations),Status (Operations),\
Completed Qty (Operations),Process Loss Qty (Operations),Time (Operations)
A,In Process,10.0,2.0,Bending,Completed,10.0,0.0,9
,,,,Welding,Work in Progress,5.0,1.0,9
,,,,Bending,Pending,0.0,0.0,9
B,Not Started,4.0,0.0,Welding,Pending,0.0,0.0,9"""
    assert done(importer, table, "skipStatuses: Completed") == {"A": [9, 5, 2], "B": [0]}


def test_odoo(importer):
    table = """\
Reference,State,Quantity To Produce,Work Orders/Work Center,Work Orders/Expected Duration,Work Orders/Status,\
Work Orders/Quantity
A,In Progress,10.0,Bending,9,Finished,0.0
,,,Welding,9,In Progress,3.0
B,Done,4.0,Welding,9,Ready,0.0"""
    assert done(importer, table) == {"A": [10, 3], "B": [4]}


@pytest.mark.parametrize(("cell", "cause"), [("-1", "negative"), ("2.5", "whole number"), ("most", "not a number")])
def test_a_fault_names_its_cell(importer, cell, cause):
    fault = importer.fault(f"{LONG},Qty done\nA,4,Bending,1,4\nA,4,Welding,1,{cell}")
    assert fault.startswith("jobs.csv, row 3, column E (Qty done): ")
    assert cause in fault


def test_what_cannot_be_is_noted(importer):
    notes = importer.notes(f"{LONG},Qty done\nA,4,Bending,1,1\nA,4,Welding,1,5")
    assert "taken as through this one too (row 2)" in notes
    assert "more parts are reported than ordered; the spare ones are not counted (row 3)" in notes


@pytest.mark.parametrize(
    ("typed", "start", "end"),
    [
        ("{startTime: 2027-01-05 8:30, endTime: 2027-01-05 12:30}", "05T07:30", "05T11:30"),
        ("{from: 2027-01-05 22:00, until: 2:00}", "05T21:00", "06T01:00"),
        ("2027-01-05 08:30-12:30", "05T07:30", "05T11:30"),
        ("2027-01-05 to 2027-01-06", "04T23:00", "06T23:00"),
        ("2027-01-05", "04T23:00", "05T23:00"),
    ],
)
def test_breakdowns_and_overtime_are_in_their_calendars_time(importer, typed, start, end):
    shop = SHOP.replace("[welder-1]", f"[{{id: w, calendarId: a, closures: [{typed}]}}]")
    shop += f"calendars: [{{id: a, timeZone: Europe/Paris, overtime: [{typed}]}}, {{id: b, timeZone: Asia/Tokyo}}]"
    problem = importer.problem("Order,Welding (s)\nA,1", shop=shop)
    periods = [{"startTime": f"2027-01-{start}:00Z", "endTime": f"2027-01-{end}:00Z"}]
    assert problem["workCenters"][2]["machines"][0]["closures"] == problem["calendars"][0]["openings"] == periods

"""`.rcp`: `ACTIVITIES RESOURCES`, the capacities, then each activity with its successors."""

from dtpbench.formats.rows import ends_early
from dtpbench.formats.scheduling.project import Activity, project_problem, successor_at
from dtpbench.formats.scheduling.sheet import Cursor, Sheet
from dtpbench.model.problem import Problem


def read(sheet: Sheet) -> Problem:
    count, resources = sheet.counts("ACTIVITIES RESOURCES")
    cursor = Cursor(sheet.body)
    capacities, line = [], sheet.header.line
    if resources and cursor.begin():
        line = cursor.row.line
        capacities = [cursor.quantity("a capacity") for _ in range(resources)]
        cursor.end(f"{resources} capacities")
    activities: dict[int, Activity] = {}
    while cursor.begin():
        if len(activities) == count:
            raise cursor.row.error(0, f"the header promises {count} activities; here is more")
        activities[len(activities) + 1] = _activity(cursor, resources, range(1, count + 1))
    if len(activities) < count:
        raise ends_early(sheet.header, 0, count, len(activities), "activities")
    return project_problem(activities, capacities, line)


def _activity(cursor: Cursor, resources: int, numbers: range) -> Activity:
    activity = Activity(cursor.row.line)
    duration = cursor.quantity("a duration")
    activity.modes.append((duration, [cursor.quantity("an amount") for _ in range(resources)]))
    for _ in range(count := cursor.natural("the number of successors")):
        cursor.natural("a successor")
        successor = successor_at(cursor.row, cursor.position, numbers)
        activity.links.append((successor, None, cursor.row.line))
    cursor.end(f"{count} successors")
    return activity

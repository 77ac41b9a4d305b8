"""Pictures of schedules and conflicts.

`contents` decides what goes where and makes a `Scene`, which `drawing` and `page` only paint.
"""

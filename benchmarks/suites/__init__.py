"""Every module here is imported, and each function marked `@suite` is a suite.

A suite takes a `Bench` and yields Markdown. One that decides problems needs only `race`. Any other
comparison collects `Timing`s and gives them to `versus`, which writes every ratio.
"""

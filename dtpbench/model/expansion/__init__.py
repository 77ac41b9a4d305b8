"""The one place where tasks, resources and counts become plain constraints.

The expansion adds helpers but no point and no flag, so both forms have the same models.
"""

"""The one DTP model that every format, generator and backend shares."""

"""Small tools that every layer uses: limits, files, and tables for Jupyter."""

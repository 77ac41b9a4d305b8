"""Makes a comparison's runs, in supervised workers."""

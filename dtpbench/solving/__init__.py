"""One solve: the backend protocol, the registry, the normal form and the result."""

from dtpbench.smt.session import Session

XY = "(declare-const x Int)(declare-const y Int)(declare-const p Bool)(declare-const q Bool)\n"


def responses(*chunks, backend=None, timeout=None):
    return list(Session(backend, timeout).responses(iter(chunks), "script"))


def gist(script, **options):
    """The responses on one line, with each error cut down to the word."""
    said = responses(script, **options)
    return " ".join("error" if each.startswith("(error ") else each for each in said)


def pigeons(count):
    """More pigeons than holes, which takes clause learning very many steps."""
    flags = [[f"in{pigeon}.{hole}" for hole in range(count)] for pigeon in range(count + 1)]
    lines = [f"(declare-const {flag} Bool)" for row in flags for flag in row]
    lines += [f"(assert (or {' '.join(row)}))" for row in flags]
    for column in zip(*flags, strict=True):
        lines += [f"(assert (not (and {a} {b})))" for a in column for b in column if a < b]
    return "\n".join(lines)

"""What passes between a run and Z3: the time left, the counters and the values."""

from typing import Any

from dtpbench.plugin import Run

_COUNTERS = {"conflicts": "conflicts", "nodes": "decisions"}
_NO_TIMEOUT = 2**32 - 1


def milliseconds_left(run: Run) -> int:
    return int(min(1000 * run.remaining + 1, _NO_TIMEOUT))


def count_effort(solver: Any, run: Run) -> None:
    counted = dict(iter(solver.statistics()))
    run.stats.update({ours: counted.get(theirs, 0) for ours, theirs in _COUNTERS.items()})


def value_texts(model: Any) -> dict[str, str]:
    """The points' and the flags' values, by symbol.

    Z3's own printer expands every `define-fun` too, and its Python objects are slow to make.
    """
    import z3

    context, texts = model.ctx.ref(), {}
    for index in range(z3.Z3_model_get_num_consts(context, model.model)):
        symbol = z3.Z3_model_get_const_decl(context, model.model, index)
        name = z3.Z3_get_symbol_string(context, z3.Z3_get_decl_name(context, symbol))
        # Z3's own symbols, such as `poly!7`, can be in a model too.
        if not name.startswith(("p", "f")) or "!" in name:
            continue
        value = z3.Z3_model_get_const_interp(context, model.model, symbol)
        text = z3.Z3_get_numeral_string if name.startswith("p") else z3.Z3_ast_to_string
        texts[name] = text(context, value)
    return texts

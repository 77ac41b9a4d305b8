"""The solvers of Oddi's paper: a constraint is a variable, and its disjuncts are the values.

    search.py                        Figure 1, semantic branching, the test for implied constraints
    distances.py                     temporal propagation
    forward_checking.py              forward checking, and its incremental form with AMV lists
    orderings.py                     MRV, and the negative-coefficient ordering
    arc_consistency.py               Figure 2 and Revise
    incremental_arc_consistency.py   the filter that the paper leaves as future work
    variants.py                      the backends, each a choice among the above

../cpp/meta holds the same algorithms, and must count the same checks and nodes.
"""

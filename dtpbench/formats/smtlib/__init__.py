"""SMT-LIB 2.6: the difference logics QF_IDL and QF_RDL."""

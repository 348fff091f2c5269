"""Fault trees, solved exactly on binary decision diagrams.

`logic` states a tree. `simplify` and `modules` cut it into independent parts, `ordering`, `parts` and
`manager` make a `diagram` of each, and `compiled` caches the result. `bounds`, `importance`, `cutsets` and
`bayes` ask it.

Over time, `timeline` takes means of the `events`' states by `quadrature`. `frequency` gives the gates' states with
the help of `critical`, and `causes`, `frequency_bounds` and `interval` build on that.
"""

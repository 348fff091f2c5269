"""Fault trees, solved exactly on binary decision diagrams.

`logic` states a tree. `simplify` and `modules` cut it into independent parts, `ordering`, `parts` and
`manager` make a `diagram` of each, and `compiled` caches the result. `bounds`, `importance`, `cutsets` and
`bayes` ask it.
"""

# The parameters that can change in flight. Every node repeats the newest that it has, for one that restarts.

uint64 revision                # The greatest holds.
string[] keys
string[] values                # As text.

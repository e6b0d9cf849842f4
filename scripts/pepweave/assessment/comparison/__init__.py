"""Score an analysis's variants on copies of its own data in which the truth is known, and recommend one."""

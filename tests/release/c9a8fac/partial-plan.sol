Route #1: 2
Route #2: 0
Cost 6.472135955
Feasible no
Unserved 3

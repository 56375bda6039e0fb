Route #1: 1 25 15 31 4 34 11
Route #2: 7 35 38 18 23 2 32 24 30 10
Route #3: 19 29 27 21 40 26
Route #4: 8 14 5 13 28 36 17 12 9 20
Cost 6843
Feasible no
Unserved 3 6 16 22 33 37 39

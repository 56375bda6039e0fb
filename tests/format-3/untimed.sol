Route #1: 3 2 8 1 7 4
Route #2: 10 11 5 12 6 9
Cost 10553.29

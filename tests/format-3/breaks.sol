Route #1: 12 9 3 2 8 10
Route #2: 6 11 5 1 7 4
Cost 7028

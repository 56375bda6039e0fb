Route #1: 10 7 4 17 2 3 5 18 6 12 1
Route #2:
Route #3: 11 14 13 15 9 8
Cost 3952.05

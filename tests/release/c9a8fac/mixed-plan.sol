Route #1: 23 13 6 7
Route #2: 1 22 21 28
Route #3: 24 14 30 0
Route #4: 29 9 5
Route #5: 4 15 12 27 10
Route #6:
Route #7: 18 2 16 11 26 8 20 19 25 17
Route #8:
Cost 240.36

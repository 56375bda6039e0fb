Route #1: 29 24 1 3 35
Route #2: 15 2 9 31 39 36 19
Route #3: 21 14 4 7 26
Route #4: 17 22 0 30
Route #5: 32 8 38 11 10
Route #6: 13 33 40
Route #7: 37 5 12 27 18 16 28
Route #8: 23 20 25 34
Cost 11085

Route #1: 29 24 1 3 35
Route #2: 15 2 9 31 39 36 19
Route #3: 21 14 4 7 26
Route #4: 17 22 0 30
Route #5: 28 16 18 27 12 5 37
Route #6: 23 20 25 34
Route #7: 10 11 38 8 32
Route #8: 40 33 13
Cost 11085

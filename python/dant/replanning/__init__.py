"""Planning anew during the day: the past as a record, and the future as a problem of its own."""

"""What people type: encodings, workbooks, headings, numbers and times. It knows no routing."""

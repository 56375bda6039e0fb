"""Tables as people type them. `files` reads the cells, `headings` gives each column a role,
`values` parses one cell and `columns` a whole column. The code knows no routing: its words are
data, in `languages`."""

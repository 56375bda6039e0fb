"""The cells of .xlsx, .xls and .ods workbooks, as a person sees them."""

risks: bad_cell_risks.csv
dependence: {copula: independent}

# A formula that failed in the spreadsheet is refused with its line and its content.
# expect: exit 2
# expect: says risks.csv:3
# expect: says #REF!

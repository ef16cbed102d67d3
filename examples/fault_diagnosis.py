"""An analyst's workbook of words and blanks, through to a report. The data is made up.

The same from a shell, once this has written the workbook:

    qzn match pumps.xlsx pumps.xlsx --sheet Inspections --reference-sheet Faults \\
        --method discounted --report pumps.html
"""

import xlsxwriter

import qzn

HEADER = ["vibration", "bearing heat", "flow", "noise", "seal drip"]
SHEETS = {
    "Inspections": [
        ["Pump house inspections, week 12"],
        [],
        ["pump", *HEADER],
        ["P-101", "(very high, sure)", "(88, certain)", "(medium, likely)", "(high, likely)", "no"],
        ["P-102", "(medium, unsure)", "(47, sure)", "(very low, sure)", "(very high, sure)", ""],
        ["P-103", "(low, likely)", "?", "(medium, sure)", "(low, neutral)", "(yes, likely)"],
        ["P-104", "(high, very unsure)", "(42, certain)", "(high, sure)", "(low, sure)", "no"],
        [],
        ["Note: the thermometer on P-103 was broken."],
    ],
    "Faults": [
        ["fault", *HEADER],
        ["healthy", "(low, sure)", "(45, sure)", "(high, sure)", "(low, sure)", "(no, sure)"],
        ["worn bearing", "(very high, sure)", "(85, sure)", "(medium, unsure)", "(high, sure)", ""],
        [
            "cavitation",
            "(high, likely)",
            "(50, neutral)",
            "(very low, sure)",
            "(very high, sure)",
            "",
        ],
        ["leaking seal", "(low, neutral)", "(50, neutral)", "(medium, sure)", "(low, sure)", "yes"],
        ["range", "", "20 to 100", "", "", ""],
    ],
}

with xlsxwriter.Workbook("pumps.xlsx") as book:
    for name, rows in SHEETS.items():
        sheet = book.add_worksheet(name)
        for place, row in enumerate(rows):
            sheet.write_row(place, 0, row)

inspections, faults = (qzn.read("pumps.xlsx", sheet=name) for name in SHEETS)
decisions = qzn.match(inspections, faults, method="discounted")
for pump, fault in zip(decisions.samples, decisions.best, strict=True):
    print(f"{pump}: {fault}")
print()
print(qzn.explain(inspections, faults, sample="P-104", method="discounted"))
qzn.write(decisions, "pumps.html")

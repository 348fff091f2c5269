' Ending the print area of a template's list at its last entry, as railrisk_xl/hosts/embedded/printing.py does.
Option Explicit
Option Private Module

Private Const FIRST_FORMAT As Long = 3
Private Const LEAST_ROWS As Long = 3

Public Sub FitPrintAreas(ByVal book As Workbook)
    Dim sheet As Worksheet, wasSaved As Boolean
    ' Any other workbook lacks the property.
    On Error GoTo Done
    If book.CustomDocumentProperties("RailRisk format").Value < FIRST_FORMAT Then Exit Sub
    wasSaved = book.Saved
    For Each sheet In book.Worksheets
        If IsMapped(book, sheet) Then FitPrintArea sheet
    Next sheet
    book.Saved = wasSaved
Done:
End Sub

' The user's own sheets are not in the formula map.
Private Function IsMapped(ByVal book As Workbook, ByVal sheet As Worksheet) As Boolean
    Dim definedName As Object
    On Error Resume Next
    For Each definedName In book.Names
        If definedName.Name Like "_RailRisk_formula_*" Then IsMapped = (definedName.RefersToRange.Worksheet.Name = sheet.Name)
        If IsMapped Then Exit Function
    Next definedName
End Function

Private Sub FitPrintArea(ByVal sheet As Worksheet)
    Dim printed As Range, titles As Range, drawn As Object, least As Long, last As Long
    If sheet.PageSetup.PrintTitleRows = "" Or sheet.PageSetup.PrintArea = "" Then Exit Sub
    Set printed = sheet.Range(sheet.PageSetup.PrintArea)
    If printed.Areas.Count > 1 Then Exit Sub
    Set titles = sheet.Range(sheet.PageSetup.PrintTitleRows)
    least = Application.WorksheetFunction.Max(printed.Row, titles.Row + titles.Rows.Count - 1 + LEAST_ROWS)
    For Each drawn In sheet.Shapes
        If drawn.Type <> msoComment And drawn.Type <> msoFormControl Then
            If drawn.BottomRightCell.Row > least Then least = drawn.BottomRightCell.Row
        End If
    Next drawn
    ' CountBlank also counts a formula that gives "".
    For last = sheet.UsedRange.Row + sheet.UsedRange.Rows.Count - 1 To least + 1 Step -1
        If Application.WorksheetFunction.CountBlank(sheet.Cells(last, printed.Column).Resize(1, printed.Columns.Count)) < printed.Columns.Count Then Exit For
    Next last
    If last < least Then last = least
    If last <> printed.Row + printed.Rows.Count - 1 Then sheet.PageSetup.PrintArea = printed.Resize(last - printed.Row + 1).Address
End Sub

' Excel's events.
Option Explicit

Private WithEvents ExcelApp As Application
Private waitingName As String

Private Sub Workbook_Open()
    Dim book As Workbook
    Set ExcelApp = Application
    DescribeOnce
    For Each book In Application.Workbooks
        BindWorkbook book
    Next book
End Sub

' After Enable Editing this event comes while Protected View is still closing, when Excel refuses changes.
Private Sub ExcelApp_WorkbookOpen(ByVal Wb As Workbook)
    If Application.ProtectedViewWindows.Count > 0 Then
        waitingName = Wb.Name
    Else
        BindWorkbook Wb
    End If
End Sub

Private Sub ExcelApp_WorkbookActivate(ByVal Wb As Workbook)
    If Wb.Name = waitingName Then
        waitingName = ""
        BindWorkbook Wb
    End If
    DescribeOnce
End Sub

Private Sub ExcelApp_WorkbookBeforePrint(ByVal Wb As Workbook, Cancel As Boolean)
    FitPrintAreas Wb
End Sub

' So that the file also prints in full where there is no add-in.
Private Sub ExcelApp_WorkbookBeforeSave(ByVal Wb As Workbook, ByVal SaveAsUI As Boolean, Cancel As Boolean)
    FitPrintAreas Wb
End Sub

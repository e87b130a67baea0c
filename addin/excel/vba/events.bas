Option Explicit
Private WithEvents host As Application
Private isDescribed As Boolean

Private Sub Workbook_Open()
    Dim wb As Workbook
    Set host = Application
    For Each wb In Application.Workbooks
        host_WorkbookOpen wb
    Next wb
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    On Error Resume Next
    If Not Wb.IsAddin Then RiadaRepair Wb
    host_WorkbookActivate Wb
End Sub

' MacroOptions fails while no workbook is visible, so it is tried until it works.
Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    If isDescribed Then Exit Sub
    On Error Resume Next
    RiadaDescribe
    isDescribed = (Err.Number = 0)
    ThisWorkbook.Saved = True
End Sub

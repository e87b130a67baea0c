' What the live workbook needs beyond blocks of values (addin/books/live). It is done here because VBA
' reads formats and formulas in English whatever the user's region.

' Lists come back with character 30 after each item, and character 31 between its fields.
Function RiadaDo(ByVal action As String, ByVal bookName As String, ByVal sheetName As String, ParamArray a() As Variant) As Variant
    Dim wb As Workbook, sheet As Worksheet
    If TypeName(Application.Caller) = "Range" Then Exit Function
    On Error GoTo failed
    If bookName <> "" Then Set wb = Workbooks(bookName)
    If sheetName <> "" Then Set sheet = wb.Worksheets(sheetName)
    RiadaDo = ""
    Select Case action
        Case "active_book"
            If Not ActiveWorkbook Is Nothing Then RiadaDo = ActiveWorkbook.Name
        Case "selection"
            If TypeName(Selection) = "Range" Then RiadaDo = RiadaItem(Array(Selection.Worksheet.Name, Selection.Address))
        Case "later": Application.OnTime Now + TimeSerial(0, 0, 1), "'riada.xlam'!RiadaResume"
        Case "has_ribbon": RiadaDo = riadaHasRibbon
        Case "activate": wb.Sheets(a(0)).Activate
        Case "sheets": RiadaDo = RiadaSheets(wb)
        Case "names": RiadaDo = RiadaNames(wb)
        Case "tables": RiadaDo = RiadaTables(wb)
        Case "dates_from_1904": RiadaDo = wb.Date1904
        Case "is_structure_protected": RiadaDo = wb.ProtectStructure
        Case "is_filtered": RiadaDo = RiadaIsFiltered(sheet)
        Case "obstacles": RiadaDo = RiadaObstacles(sheet, sheet.Range(a(0)))
        Case "appearance": RiadaDo = RiadaFind(sheet.Range(a(0)), "merged") & RiadaFind(sheet.Range(a(0)), "percent")
        Case "define": wb.Names.Add Name:=a(0), RefersTo:=a(1), Visible:=a(2)
        Case "undefine": RiadaUndefine wb, a(0)
        Case "errors": sheet.Range(a(0)).Value = CVErr(a(1))
        Case "add_sheet": RiadaAddSheet wb, a(0)
        Case "copy_cells": RiadaCopyCells sheet, wb.Worksheets(a(0))
        Case "clear": RiadaClear sheet
        Case "style": RiadaStyle sheet, a(0), a(1), a(2), a(3), a(4), a(5), a(6), a(7), a(8), a(9), a(10), a(11)
        Case "merge": RiadaMerge sheet, a(0)
        Case "widths": sheet.Range(a(0)).ColumnWidth = a(1)
        Case "heights": sheet.Range(a(0)).RowHeight = a(1)
        Case "formula": RiadaFormula sheet.Range(a(0)), a(1), a(2)
        Case "validate": RiadaValidate sheet.Range(a(0)), a(1), a(2), a(3), a(4), a(5)
        Case "chart": RiadaChart sheet, a(0), sheet.Range(a(1)), a(2), a(3)
        Case "series": RiadaSeries sheet.ChartObjects(a(0)).Chart, a(1), sheet.Range(a(2)), a(3), a(4), a(5), a(6), a(7), a(8)
        Case "label": RiadaLabel sheet.ChartObjects(a(0)).Chart, a(1), a(2)
        Case "axis": RiadaAxis sheet.ChartObjects(a(0)).Chart, a(1), a(2), a(3), a(4), a(5), a(6), a(7), a(8)
        Case "caption": RiadaCaption sheet.ChartObjects(a(0)).Chart, a(1), a(2), a(3)
        Case "page": RiadaPage sheet, a(0), a(1), a(2)
        Case "wide_page": RiadaWidePage sheet, a(0), a(1)
        Case "page_break": sheet.HPageBreaks.Add sheet.Range(a(0))
        Case "new_from": RiadaRepair Workbooks.Add(a(0))
        Case "show_page": ThisWorkbook.FollowHyperlink a(0)
        Case "ask_text": RiadaDo = InputBox(a(0), "Riada")
        Case "ask_file": RiadaDo = Application.GetOpenFilename(Title:=a(0))
        Case "ask_target": RiadaDo = Application.GetSaveAsFilename(a(1), Title:=a(0))
        Case Else: Err.Raise 5
    End Select
    Exit Function
failed:
    RiadaDo = {{FAILURE}} & action & ": " & Err.Description
End Function

Private Function RiadaItem(ByVal fields As Variant) As String
    RiadaItem = Join(fields, Chr(31)) & Chr(30)
End Function

Private Function RiadaSheets(ByVal wb As Workbook) As String
    Dim sheet As Object
    For Each sheet In wb.Sheets
        RiadaSheets = RiadaSheets & RiadaItem(Array(sheet.Name, TypeName(sheet)))
    Next sheet
End Function

Private Function RiadaNames(ByVal wb As Workbook) As String
    Dim defined As Name, meaning As String
    For Each defined In wb.Names
        meaning = "=#REF!"
        On Error Resume Next
        meaning = defined.RefersTo
        On Error GoTo 0
        RiadaNames = RiadaNames & RiadaItem(Array(defined.Name, meaning, IIf(defined.Visible, "visible", "")))
    Next defined
End Function

' Names(title) would prefer the active sheet's name to the workbook's.
Private Sub RiadaUndefine(ByVal wb As Workbook, ByVal title As String)
    Dim i As Long
    For i = wb.Names.Count To 1 Step -1
        If wb.Names(i).Name = title Then wb.Names(i).Delete
    Next i
End Sub

Private Function RiadaTables(ByVal wb As Workbook) As String
    Dim sheet As Worksheet, listed As ListObject, field As ListColumn, entry As String, block As Range
    For Each sheet In wb.Worksheets
        For Each listed In sheet.ListObjects
            Set block = listed.Range
            If listed.ShowTotals Then Set block = block.Resize(block.Rows.Count - 1)
            entry = Join(Array(listed.Name, sheet.Name, block.Address, IIf(listed.ShowHeaders, "header", "")), Chr(31))
            For Each field In listed.ListColumns
                entry = entry & Chr(31) & field.Name
            Next field
            RiadaTables = RiadaTables & entry & Chr(30)
        Next listed
    Next sheet
End Function

' The sheet tells of a table's filter only while the active cell is in the table.
Private Function RiadaIsFiltered(ByVal sheet As Worksheet) As Boolean
    Dim listed As ListObject
    RiadaIsFiltered = sheet.FilterMode
    For Each listed In sheet.ListObjects
        If listed.ShowAutoFilter Then
            If listed.AutoFilter.FilterMode Then RiadaIsFiltered = True
        End If
    Next listed
End Function

Private Function RiadaObstacles(ByVal sheet As Worksheet, ByVal block As Range) As String
    Dim used As Range, kind As Variant
    Set used = Application.Intersect(block, sheet.UsedRange)
    If Not used Is Nothing Then
        For Each kind In Array("formula", "spill", "merged")
            RiadaObstacles = RiadaObstacles & RiadaFind(used, kind)
        Next kind
    End If
    If sheet.ProtectContents Then RiadaObstacles = RiadaObstacles & RiadaItem(Array("protected", block.Address))
End Function

' By halves: Excel says at once that a block has none, and Null if it has some.
' Cells whose number format holds the sign % are listed under that format.
Private Function RiadaFind(ByVal block As Object, ByVal kind As String) As String
    Dim has As Variant, half As Long
    has = False
    If kind = "formula" Then has = block.HasFormula
    If kind = "merged" Then has = block.MergeCells
    If kind = "spill" Then has = RiadaHasSpill(block)
    If kind = "percent" Then has = block.NumberFormat
    If Not IsNull(has) Then
        If kind = "percent" Then
            If InStr(has, "%") > 0 Then RiadaFind = RiadaItem(Array(has, block.Address))
            Exit Function
        End If
        If Not has Then Exit Function
    End If
    If block.Columns.Count > 1 Then
        half = block.Columns.Count \ 2
        RiadaFind = RiadaFind(block.Resize(, half), kind) & _
            RiadaFind(block.Worksheet.Range(block.Cells(1, half + 1), block.Cells(block.Rows.Count, block.Columns.Count)), kind)
    ElseIf block.Rows.Count > 1 Then
        half = block.Rows.Count \ 2
        RiadaFind = RiadaFind(block.Resize(half), kind) & RiadaFind(block.Cells(half + 1, 1).Resize(block.Rows.Count - half), kind)
    ElseIf kind = "merged" Then
        RiadaFind = RiadaItem(Array(kind, block.MergeArea.Address))
    ElseIf RiadaHasSpill(block) Then
        RiadaFind = RiadaItem(Array("formula", block.SpillParent.SpillingToRange.Address))
    ElseIf block.HasArray Then
        RiadaFind = RiadaItem(Array(kind, block.CurrentArray.Address))
    Else
        RiadaFind = RiadaItem(Array(kind, block.Address))
    End If
End Function

' Excel before 2021 has no spills.
Private Function RiadaHasSpill(ByVal block As Object) As Variant
    RiadaHasSpill = False
    On Error Resume Next
    RiadaHasSpill = block.HasSpill
End Function

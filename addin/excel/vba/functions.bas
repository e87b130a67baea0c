' What every wrapper calls. A failure becomes #VALUE!, and its reason is kept for FLOOD_WHY.

Private Function RiadaAnswer(ByVal title As String, ByVal given As Variant, ByVal asShown As String) As Variant
    Dim i As Long, answer As Variant, inner As Boolean
    On Error GoTo failed
    For i = LBound(given) To UBound(given)
        If IsObject(given(i)) Then
            answer = RiadaValues(given(i))
            If InStr(asShown, " " & CStr(i) & " ") > 0 Then answer = RiadaWithPercentages(answer, given(i))
            Set given(i) = Nothing
            given(i) = answer
        ElseIf IsError(given(i)) Then
            If CStr(given(i)) = CStr(CVErr(xlErrValue)) Then inner = True
        End If
    Next i
    ' No workbook is passed: xlwings would look in it for code to run.
    answer = RiadaServer().CallUDF("udfs", title, given)
    If VarType(answer) = vbString Then
        If Left(answer, Len({{FAILURE}})) = {{FAILURE}} Then
            RiadaAnswer = RiadaFailure(Mid(answer, Len({{FAILURE}}) + 1), inner)
            Exit Function
        End If
    End If
    RiadaAnswer = RiadaWithErrors(answer)
    Exit Function
failed:
    RiadaAnswer = RiadaFailure(RiadaExplained(Err.Description), False)
End Function

' As far as the sheet is used, so that a whole column costs no more than its values.
Private Function RiadaValues(ByVal block As Range) As Variant
    Dim used As Range, down As Long, across As Long
    If block.Areas.Count > 1 Then Err.Raise 1000, Description:={{ONE_RANGE}}
    Set used = block.Worksheet.UsedRange
    down = RiadaWithin(used.Row + used.Rows.Count - block.Row + 1, block.Rows.Count)
    across = RiadaWithin(used.Column + used.Columns.Count - block.Column + 1, block.Columns.Count)
    RiadaValues = RiadaUnrounded(block.Resize(down, across))
End Function

' Value tells dates from numbers, but rounds a cell formatted as currency to four decimals.
Private Function RiadaUnrounded(ByVal block As Range) As Variant
    Dim shown As Variant, exact As Variant, r As Long, c As Long
    shown = block.Value
    exact = block.Value2
    If VarType(shown) = vbCurrency Then shown = exact
    If IsArray(shown) Then
        For r = 1 To UBound(shown, 1)
            For c = 1 To UBound(shown, 2)
                If VarType(shown(r, c)) = vbCurrency Then shown(r, c) = exact(r, c)
                If (r = 1 Or c = 1) And UBound(shown, 1) > 1 And UBound(shown, 2) > 1 Then
                    If VarType(shown(r, c)) = vbDouble Then shown(r, c) = RiadaTimed(shown(r, c), block.Cells(r, c))
                End If
            Next c
        Next r
    End If
    RiadaUnrounded = shown
End Function

' In a table of gates, 100% must not pass for 1. A % in quotes or after a backslash does not multiply by 100.
Private Function RiadaWithPercentages(ByVal values As Variant, ByVal block As Range) As Variant
    Dim r As Long, c As Long, pattern As String, bare As String
    If IsArray(values) Then
        For r = 1 To UBound(values, 1)
            For c = 1 To UBound(values, 2)
                If VarType(values(r, c)) = vbDouble Then
                    pattern = block.Cells(r, c).NumberFormat
                    bare = Replace(Replace(pattern, "\%", ""), "%" & Chr(34), "")
                    If InStr(bare, "%") > 0 Then values(r, c) = values(r, c) * 100
                    If InStr(pattern, "%") > 0 Then values(r, c) = Trim(Str(values(r, c))) & "%"
                End If
            Next c
        Next r
    End If
    RiadaWithPercentages = values
End Function

' An h:mm cell holds a share of a day, so that 6:00 would pass for a quarter of an hour.
Private Function RiadaTimed(ByVal number As Double, ByVal cell As Range) As Variant
    Dim seconds As Long
    RiadaTimed = number
    If number < 0 Or number > 400 Then Exit Function
    If InStr(Replace(LCase(cell.NumberFormat), "]", ""), "h:m") = 0 Then Exit Function
    seconds = CLng(number * 86400)
    RiadaTimed = CStr(seconds \ 3600) & ":" & Right("0" & ((seconds \ 60) Mod 60), 2) & ":" & Right("0" & (seconds Mod 60), 2)
End Function

Private Function RiadaWithin(ByVal wanted As Long, ByVal most As Long) As Long
    If wanted < 2 Then wanted = 2
    If wanted > most Then wanted = most
    RiadaWithin = wanted
End Function

Private Function RiadaWithErrors(ByVal answer As Variant) As Variant
    Dim r As Long, c As Long
    If Not IsArray(answer) Then
        If RiadaIsGap(answer) Then answer = CVErr(xlErrNA)
    ElseIf RiadaIsTable(answer) Then
        For r = LBound(answer, 1) To UBound(answer, 1)
            For c = LBound(answer, 2) To UBound(answer, 2)
                If RiadaIsGap(answer(r, c)) Then answer(r, c) = CVErr(xlErrNA)
            Next c
        Next r
    Else
        For c = LBound(answer) To UBound(answer)
            If RiadaIsGap(answer(c)) Then answer(c) = CVErr(xlErrNA)
        Next c
    End If
    RiadaWithErrors = answer
End Function

Private Function RiadaIsGap(ByVal item As Variant) As Boolean
    If VarType(item) = vbString Then RiadaIsGap = (item = {{NOT_AVAILABLE}})
End Function

Private Function RiadaIsTable(answer As Variant) As Boolean
    On Error Resume Next
    RiadaIsTable = UBound(answer, 2) >= LBound(answer, 2)
End Function

' Where a nested call failed first, its reason is the one that helps.
Private Function RiadaFailure(ByVal reason As String, ByVal inner As Boolean) As Variant
    Dim key As String
    RiadaFailure = CVErr(xlErrValue)
    On Error Resume Next
    If TypeName(Application.Caller) = "Range" Then key = RiadaKey(Application.Caller)
    If inner And riadaLastReason <> "" And key = riadaLastKey Then Exit Function
    riadaLastKey = key
    riadaLastReason = reason
    riadaReasons.Remove key
    riadaReasons.Add reason, key
End Function

Private Function RiadaKey(ByVal block As Range) As String
    With block.Cells(1, 1)
        RiadaKey = .Worksheet.Parent.Name & "|" & .Worksheet.Name & "|" & .Address & "|" & .Formula
    End With
End Function

Function FLOOD_WHY(ByVal cell As Range) As String
    Dim corner As Range
    Set corner = cell.Cells(1, 1)
    If Not IsError(corner.Value) Then Exit Function
    If corner.HasArray Then Set corner = corner.CurrentArray.Cells(1, 1)
    FLOOD_WHY = {{NO_REASON}}
    If CStr(corner.Value) <> CStr(CVErr(xlErrValue)) Then Exit Function
    On Error Resume Next
    FLOOD_WHY = riadaReasons(RiadaKey(corner))
    If Err.Number = 0 Then Exit Function
    ' The cell has moved since it was calculated, or has not been calculated since the workbook opened.
    riadaLastReason = ""
    corner.Worksheet.Evaluate corner.Formula
    If riadaLastReason <> "" Then FLOOD_WHY = riadaLastReason
End Function

Private Sub RiadaExplain()
    Dim reason As String
    If TypeName(Selection) = "Range" Then reason = FLOOD_WHY(ActiveCell)
    If reason = "" Then reason = {{NO_ERROR}}
    RiadaTell reason, vbInformation
End Sub
